<script lang="ts">
  import Toasts from '$lib/components/Toasts.svelte';
  import '$lib/styles/tokens.css';
  import '$lib/styles/base.css';
  import '$lib/styles/controls.css';
  import '$lib/styles/table.css';
  import '@fontsource-variable/ibm-plex-sans/wght.css';

  let { children } = $props();
</script>

{@render children()}
<Toasts />
