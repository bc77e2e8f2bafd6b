<script lang="ts">
  import { resolve } from '$app/paths';
  import { api, unwrap } from '$lib/api/client';
  import type { Me } from '$lib/api/types';
  import Logo from '$lib/components/Logo.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  let { me }: { me: Me } = $props();
  let libraryIsEmpty = $state(false);

  onMount(async () => {
    if (!me.permissions.includes('library.write')) return;
    const counts = await unwrap(api.GET('/api/admin/knowledge/status')).catch(() => undefined);
    if (counts?.completed !== 0) return;
    const offered = await unwrap(api.GET('/api/admin/knowledge/references')).catch(() => undefined);
    libraryIsEmpty = !offered?.items.some(({ chosen, documents }) => chosen && documents > 0);
  });
</script>

<div class="stack">
  <Logo size={40} />
  <div>
    <h1>{m.chat.welcome}</h1>
    <p class="muted">{m.chat.welcomeLead(me.tenant.name)}</p>
  </div>
  {#if libraryIsEmpty}
    <Notice>{m.chat.emptyLibrary} <a href={resolve('/admin/library')}>{m.chat.addDocuments}</a></Notice>
  {:else}
    <ul class="muted">
      {#each m.chat.welcomeTips as tip (tip)}<li>{tip}</li>{/each}
    </ul>
  {/if}
</div>

<style>
  .stack {
    max-inline-size: 30rem;
    margin: clamp(0rem, 24vh - 6rem, 12rem) auto 0;
  }

  p {
    margin-block-start: var(--space-2);
    font-size: var(--text-reading);
  }

  ul {
    margin: 0;
    padding-block-start: var(--space-4);
    padding-inline-start: var(--space-4);
    border-block-start: 1px solid var(--border);
    line-height: 1.9;
  }
</style>
