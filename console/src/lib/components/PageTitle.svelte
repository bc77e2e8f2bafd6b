<script lang="ts">
  import { m } from '$lib/messages';

  /** Titles end up in the browser's history, so this is the page's name and never its content. */
  let { name }: { name: string } = $props();
</script>

<svelte:head><title>{m.common.pageTitle(name)}</title></svelte:head>
