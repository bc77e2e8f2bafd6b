<script lang="ts">
  import { afterNavigate, goto } from '$app/navigation';
  import { resolve } from '$app/paths';
  import { page } from '$app/state';
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import Dialog from '$lib/components/Dialog.svelte';
  import Icon from '$lib/components/Icon.svelte';
  import PageTitle from '$lib/components/PageTitle.svelte';
  import { m } from '$lib/messages';
  import { onMount, untrack } from 'svelte';
  import { MediaQuery } from 'svelte/reactivity';
  import { Conversation } from './conversation.svelte';
  import ConversationList from './ConversationList.svelte';
  import type { OpenSource } from './entries.svelte';
  import SourceDock from './SourceDock.svelte';
  import Thread from './Thread.svelte';

  let { data } = $props();

  const conversations = new PagedList((cursor) =>
    unwrap(api.GET('/api/chat/conversations', { params: { query: { cursor } } })),
  );
  const tablet = new MediaQuery('min-width: 56rem');
  const wide = new MediaQuery('min-width: 96rem');

  let conversation = $state.raw(open(page.params.id));
  let source = $state.raw<OpenSource>();
  let drawerOpen = $state(false);
  let thread = $state<Thread>();

  const listBeside = $derived(source ? wide.current : tablet.current);

  function open(id?: string): Conversation {
    const opened = new Conversation(id, () => {
      void conversations.refresh();
      if (opened !== conversation || page.params.id === opened.id || !page.route.id?.includes('/chat')) return;
      void goto(resolve('/(app)/chat/[[id]]', { id: opened.id }), { replaceState: true, keepFocus: true });
    });
    return opened;
  }

  onMount(conversations.load);

  $effect(() => {
    const followed = conversation;
    return untrack(() => followed.follow());
  });

  afterNavigate(({ type }) => {
    drawerOpen = false;
    if (page.params.id !== conversation.id) {
      conversation = open(page.params.id);
      source = undefined;
    } else if (type === 'link') thread?.focus();
  });
</script>

<PageTitle name={m.chat.title} />
<div class="chat" data-sveltekit-keepfocus>
  {#if listBeside}
    <div class="list"><ConversationList {conversations} currentId={conversation.id} /></div>
  {/if}
  <div class="thread">
    {#if !listBeside}
      <div class="bar">
        <button class="button quiet" onclick={() => (drawerOpen = true)}>
          <Icon name="list" />{m.conversations.title}
        </button>
        <a class="button quiet" href={resolve('/chat')}><Icon name="plus" />{m.conversations.new}</a>
      </div>
    {/if}
    {#key conversation}
      <Thread bind:this={thread} {conversation} me={data.me} bind:source />
    {/key}
  </div>
  {#if source}
    <SourceDock {source} beside={tablet.current} onclose={() => (source = undefined)} />
  {/if}
  {#if drawerOpen}
    <Dialog title={m.conversations.title} shape="drawer" onclose={() => (drawerOpen = false)}>
      <ConversationList {conversations} currentId={conversation.id} />
    </Dialog>
  {/if}
</div>

<style>
  .chat {
    display: flex;
    block-size: 100%;
  }

  .list {
    flex: 0 0 16.5rem;
    overflow-y: auto;
    border-inline-end: 1px solid var(--border);
  }

  .thread {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-inline-size: 0;
    background: var(--surface);
  }

  .bar {
    display: flex;
    justify-content: space-between;
    padding: var(--space-1);
    border-block-end: 1px solid var(--border);
  }
</style>
