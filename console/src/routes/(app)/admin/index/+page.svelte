<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import { Reading } from '$lib/api/reading.svelte';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import Loading from '$lib/components/Loading.svelte';
  import Page from '$lib/components/Page.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';
  import BackendPanel from './BackendPanel.svelte';
  import CapacityPanel from './CapacityPanel.svelte';
  import ModelPanel from './ModelPanel.svelte';

  const overview = new Reading(async () => {
    const [index, models] = await Promise.all([
      unwrap(api.GET('/api/admin/index')),
      unwrap(api.GET('/api/admin/embedding-model')),
    ]);
    return { index, models };
  });
  onMount(() =>
    overview.follow(
      ({ index, models }) => !index.reachable || index.filling + index.moving > 0 || models.next?.problem === null,
    ),
  );
</script>

<Page title={m.index.title} lead={m.index.lead}>
  {#if overview.error}
    <ErrorNotice error={overview.error} retry={overview.refresh} />
  {:else if overview.value}
    {@const { index, models } = overview.value}
    <div class="panels">
      <BackendPanel {index} />
      {#if index.fallback}<div class="tall"><CapacityPanel {index} fallback={index.fallback} /></div>{/if}
      <ModelPanel {models} />
    </div>
  {:else}
    <Loading />
  {/if}
</Page>

<style>
  .panels {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr));
    gap: var(--space-4);
  }

  .tall {
    display: grid;
    grid-row: span 2;
  }
</style>
