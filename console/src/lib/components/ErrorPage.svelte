<script lang="ts">
  import { resolve } from '$app/paths';
  import { page } from '$app/state';
  import { m } from '$lib/messages';
  import ErrorNotice from './ErrorNotice.svelte';
  import Page from './Page.svelte';

  const isFault = $derived(page.status >= 500);
</script>

<Page title={m.errors.title} lead={isFault ? '' : (page.error?.message ?? '')}>
  {#if isFault && page.error}<ErrorNotice error={page.error} retry={() => location.reload()} />{/if}
  <p><a href={resolve('/')}>{m.errors.home}</a></p>
</Page>
