<script lang="ts">
  import { resolve } from '$app/paths';
  import { page } from '$app/state';
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import Empty from '$lib/components/Empty.svelte';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import Icon from '$lib/components/Icon.svelte';
  import Loading from '$lib/components/Loading.svelte';
  import Page from '$lib/components/Page.svelte';
  import DocumentsPage from '$lib/documents/DocumentsPage.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  const libraries = new PagedList(() => unwrap(api.GET('/api/admin/reference-libraries')));
  const library = $derived(libraries.items.find(({ id }) => id === page.params.id));
  onMount(libraries.load);
</script>

{#snippet back()}
  <a class="back small" href={resolve('/admin/references')}><Icon name="previous" />{m.references.title}</a>
{/snippet}

{#if library}
  {#key library.id}
    <DocumentsPage title={library.name} lead={m.references.contentLead} referenceId={library.id} {back} />
  {/key}
{:else if libraries.loaded || libraries.error}
  <Page title={m.references.one} lead="" {back}>
    {#if libraries.error}
      <ErrorNotice error={libraries.error} retry={libraries.refresh} />
    {:else}
      <Empty icon="shelf" title={m.references.gone} />
    {/if}
  </Page>
{:else}
  <Loading />
{/if}

<style>
  .back {
    display: inline-flex;
    align-items: center;
    min-block-size: 1.5rem;
    margin-inline-start: calc(-1 * var(--space-1));
    text-decoration: none;
  }

  .back:hover {
    text-decoration: underline;
  }
</style>
