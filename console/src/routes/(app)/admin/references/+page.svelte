<script lang="ts">
  import { goto } from '$app/navigation';
  import { resolve } from '$app/paths';
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import type { PublishedLibrary } from '$lib/api/types';
  import Empty from '$lib/components/Empty.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import Icon from '$lib/components/Icon.svelte';
  import ListView from '$lib/components/ListView.svelte';
  import Menu from '$lib/components/Menu.svelte';
  import Page from '$lib/components/Page.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';
  import NameDialog from './NameDialog.svelte';

  const libraries = new PagedList(() => unwrap(api.GET('/api/admin/reference-libraries')));
  let dialog = $state<{ action: 'add' } | { action: 'rename' | 'delete'; library: PublishedLibrary }>();
  const onclose = () => (dialog = undefined);
  onMount(libraries.load);

  async function create(name: string) {
    const { id } = await unwrap(api.POST('/api/admin/reference-libraries', { body: { name } }));
    await goto(resolve('/(app)/admin/references/[id]', { id }));
  }

  async function rename({ id }: PublishedLibrary, name: string) {
    await unwrap(api.PATCH('/api/admin/reference-libraries/{id}', { params: { path: { id } }, body: { name } }));
    await libraries.refresh();
    toast(m.common.saved);
  }

  async function remove({ id }: PublishedLibrary) {
    await unwrap(api.DELETE('/api/admin/reference-libraries/{id}', { params: { path: { id } } }));
    await libraries.refresh();
    toast(m.references.deleted);
  }
</script>

<Page title={m.references.title} lead={m.references.lead}>
  {#snippet actions()}
    <button class="button primary" onclick={() => (dialog = { action: 'add' })}>
      <Icon name="plus" />{m.references.add}
    </button>
  {/snippet}
  <div class="card">
    <ListView list={libraries}>
      <table class="table" aria-label={m.references.title}>
        <thead>
          <tr>
            <th>{m.references.name}</th>
            <th class="secondary">{m.references.size}</th>
            <th>{m.references.searchedBy}</th>
            <th class="actions"><span class="visually-hidden">{m.common.actions}</span></th>
          </tr>
        </thead>
        <tbody>
          {#each libraries.items as library (library.id)}
            {@const size = m.references.documentCount(library.documents)}
            <tr>
              <th scope="row">
                <a dir="auto" href={resolve('/(app)/admin/references/[id]', { id: library.id })}>{library.name}</a>
                <p class="narrow-only muted small">{size}</p>
              </th>
              <td class="secondary">{size}</td>
              <td class="muted">{m.references.hospitalCount(library.chosenBy)}</td>
              <td class="actions">
                <Menu
                  label={m.common.actionsFor(library.name)}
                  items={[
                    { label: m.references.rename, run: () => (dialog = { action: 'rename', library }) },
                    { label: m.common.delete, run: () => (dialog = { action: 'delete', library }), danger: true },
                  ]}
                />
              </td>
            </tr>
          {/each}
        </tbody>
      </table>
      {#snippet empty()}
        <Empty icon="shelf" title={m.references.empty}><p>{m.references.emptyLead}</p></Empty>
      {/snippet}
    </ListView>
  </div>
</Page>

{#if dialog?.action === 'add'}
  <NameDialog save={create} {onclose} />
{:else if dialog}
  {@const { action, library } = dialog}
  {#if action === 'rename'}
    <NameDialog current={library.name} save={(name) => rename(library, name)} {onclose} />
  {:else}
    <FormDialog
      title={m.references.deleteTitle}
      submitLabel={m.common.delete}
      submit={() => remove(library)}
      danger
      {onclose}
    >
      <p>{m.references.deleteWarning(library.name)}</p>
      {#if library.chosenBy > 0}<p><strong>{m.references.inUse(library.chosenBy)}</strong></p>{/if}
    </FormDialog>
  {/if}
{/if}

<style>
  a {
    display: inline-block;
    min-block-size: 1.5rem;
    font-weight: 600;
  }

  td {
    white-space: nowrap;
  }
</style>
