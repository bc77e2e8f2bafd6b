<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import { type ApiError, asApiError } from '$lib/api/errors';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import type { OfferedLibrary } from '$lib/api/types';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  const id = $props.id();
  const offered = new PagedList(() => unwrap(api.GET('/api/admin/knowledge/references')));
  let error = $state<ApiError>();
  // One after another, so that the last of several quick clicks is the one that stays.
  let saving = Promise.resolve();
  onMount(offered.load);

  async function save({ id, name }: OfferedLibrary, chosen: boolean) {
    try {
      await unwrap(api.PUT('/api/admin/knowledge/references/{id}', { params: { path: { id } }, body: { chosen } }));
      toast(chosen ? m.references.chosen(name) : m.references.unchosen(name));
    } catch (cause) {
      error = asApiError(cause);
      const shown = offered.items.find((library) => library.id === id);
      if (shown) shown.chosen = !chosen;
    }
  }

  function choose(library: OfferedLibrary, chosen: boolean) {
    error = undefined;
    library.chosen = chosen;
    saving = saving.then(() => save(library, chosen));
  }
</script>

{#if offered.error}
  <ErrorNotice error={offered.error} retry={offered.refresh} />
{:else if offered.items.length > 0}
  <section class="card" aria-labelledby={id}>
    <div>
      <h2 {id}>{m.references.title}</h2>
      <p class="muted small">{m.references.chooseLead}</p>
    </div>
    <ul class="plain-list">
      {#each offered.items as library (library.id)}
        <li>
          <label>
            <input type="checkbox" bind:checked={() => library.chosen, (chosen) => choose(library, chosen)} />
            <span>
              <bdi>{library.name}</bdi>
              <span class="muted small">{m.references.documentCount(library.documents)}</span>
            </span>
          </label>
        </li>
      {/each}
    </ul>
    {#if error}<ErrorNotice {error} />{/if}
  </section>
{/if}

<style>
  section {
    display: grid;
    gap: var(--space-1);
    padding: var(--space-3) var(--space-4) var(--space-2);
  }

  ul {
    display: flex;
    flex-wrap: wrap;
    column-gap: var(--space-5);
  }

  label {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-block-size: var(--control);
    overflow-wrap: anywhere;
  }

  input {
    flex: none;
  }

  label .muted {
    margin-inline-start: var(--space-1);
    white-space: nowrap;
  }
</style>
