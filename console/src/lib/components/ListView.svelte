<script lang="ts" generics="Item">
  import type { PagedList } from '$lib/api/paged-list.svelte';
  import { m } from '$lib/messages';
  import type { Snippet } from 'svelte';
  import Empty from './Empty.svelte';
  import ErrorNotice from './ErrorNotice.svelte';
  import Loading from './Loading.svelte';

  let { list, children, empty }: { list: PagedList<Item>; children: Snippet; empty?: Snippet } = $props();
</script>

{#if list.error}
  <div class="edge"><ErrorNotice error={list.error} retry={list.refresh} /></div>
{/if}
{#if list.items.length > 0}
  {@render children()}
  {#if list.nextCursor}
    <div class="edge">
      <button class="button quiet" aria-disabled={list.loadingMore} onclick={list.more}>
        {m.common.more}
      </button>
    </div>
  {/if}
{:else if !list.loaded}
  {#if !list.error}<Loading />{/if}
{:else if empty}
  {@render empty()}
{:else}
  <Empty icon="search" title={m.common.noMatches} />
{/if}

<style>
  .edge {
    display: grid;
    padding: var(--space-2);
  }
</style>
