<script lang="ts">
  import DocumentsPage from '$lib/documents/DocumentsPage.svelte';
  import { m } from '$lib/messages';
  import ReferenceChoices from './ReferenceChoices.svelte';
</script>

<DocumentsPage title={m.library.title} lead={m.library.lead}><ReferenceChoices /></DocumentsPage>
