<script lang="ts">
  import { page } from '$app/state';
  import { connection, stayConnected } from '$lib/api/connection.svelte';
  import Empty from '$lib/components/Empty.svelte';
  import { installation, watchInstallation } from '$lib/installation.svelte';
  import { m } from '$lib/messages';
  import { formatPercent } from '$lib/messages/format';
  import { sectionOf } from '$lib/navigation';
  import { watchSignIn } from '$lib/sign-in';
  import { onMount } from 'svelte';
  import IdleWarning from './IdleWarning.svelte';
  import TopBar from './TopBar.svelte';

  let { data, children } = $props();

  const section = $derived(sectionOf(page.route.id));
  const search = $derived(installation.status?.search);
  const curates = $derived(data.me.permissions.includes('library.write'));

  onMount(watchSignIn);
  onMount(stayConnected);
  onMount(watchInstallation);
</script>

<div class="shell">
  <a class="skip button" href="#content">{m.shell.skip}</a>
  <TopBar me={data.me} />
  <div role="status">
    {#if connection.lost}
      <p class="banner">{m.shell.reconnecting}</p>
    {:else if search?.state === 'loading'}
      <p class="banner">{m.shell.searchLoading(formatPercent(search.progress ?? 0))}</p>
    {:else if search?.state === 'unavailable'}
      <p class="banner">
        {m.shell.searchUnavailable}
        {#if curates && section?.path !== '/chat'}{search.reason}{/if}
      </p>
    {/if}
  </div>
  <main id="content" tabindex="-1">
    {#if section && !data.me.permissions.includes(section.permission)}
      <Empty icon="alert" title={m.errors.forbidden} />
    {:else}
      {@render children()}
    {/if}
  </main>
</div>
<IdleWarning />

<style>
  .shell {
    display: grid;
    grid-template: auto auto minmax(0, 1fr) / minmax(0, 1fr);
    block-size: 100dvh;
  }

  main {
    position: relative;
    overflow: auto;
  }

  .skip {
    position: fixed;
    z-index: 10;
    inset-block-start: var(--space-2);
    inset-inline-start: var(--space-2);
  }

  .skip:not(:focus) {
    translate: 0 -4rem;
  }

  .banner {
    padding: var(--space-1) var(--space-4);
    background: var(--warning-soft);
    color: var(--warning);
    font-size: var(--text-sm);
    overflow-wrap: anywhere;
    text-align: center;
  }
</style>
