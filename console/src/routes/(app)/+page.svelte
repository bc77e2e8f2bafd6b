<script lang="ts">
  import Empty from '$lib/components/Empty.svelte';
  import { m } from '$lib/messages';
</script>

<Empty icon="info" title={m.common.product}><p>{m.errors.noPages}</p></Empty>
