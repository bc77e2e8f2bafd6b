<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import type { LibraryDocument } from '$lib/api/types';
  import Dialog from '$lib/components/Dialog.svelte';
  import Empty from '$lib/components/Empty.svelte';
  import ListView from '$lib/components/ListView.svelte';
  import { m } from '$lib/messages';
  import { placeOf } from '$lib/sources/reference';
  import { onMount } from 'svelte';

  let { document, onclose }: { document: LibraryDocument; onclose: () => void } = $props();

  const { title } = $derived(document);
  const passages = new PagedList((cursor) =>
    unwrap(
      api.GET('/api/admin/knowledge/documents/{id}/passages', {
        params: { path: { id: document.id }, query: { cursor } },
      }),
    ),
  );
  onMount(passages.load);
</script>

<Dialog {title} shape="wide" {onclose}>
  <ListView list={passages}>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <ol class="plain-list" tabindex="0" aria-label={m.library.passages}>
      {#each passages.items as passage (passage)}
        <li>
          <p class="muted small">{placeOf({ ...passage, title })}</p>
          <p class="text" dir="auto">{passage.text}</p>
        </li>
      {/each}
    </ol>
    {#snippet empty()}<Empty icon="book" title={m.library.noPassages} />{/snippet}
  </ListView>
</Dialog>

<style>
  li {
    display: grid;
    gap: var(--space-1);
    padding-block: var(--space-3);
    border-block-start: 1px solid var(--border);
  }

  .text {
    white-space: pre-wrap;
  }
</style>
