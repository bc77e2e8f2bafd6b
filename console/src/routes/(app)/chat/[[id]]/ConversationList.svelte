<script lang="ts">
  import { goto } from '$app/navigation';
  import { resolve } from '$app/paths';
  import { api, unwrap } from '$lib/api/client';
  import type { PagedList } from '$lib/api/paged-list.svelte';
  import type { ConversationSummary } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import Icon from '$lib/components/Icon.svelte';
  import ListView from '$lib/components/ListView.svelte';
  import Menu from '$lib/components/Menu.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import { byPeriod } from './periods';

  let { conversations, currentId }: { conversations: PagedList<ConversationSummary>; currentId?: string } = $props();

  let dialog = $state<{ kind: 'rename' | 'delete'; id: string; title: string }>();
  const onclose = () => (dialog = undefined);

  async function rename(id: string, title: string) {
    await unwrap(api.PATCH('/api/sessions/{id}', { params: { path: { id } }, body: { title } }));
    await conversations.refresh();
  }

  async function remove(id: string) {
    await unwrap(api.DELETE('/api/sessions/{id}', { params: { path: { id } } }));
    await conversations.refresh();
    onclose();
    toast(m.conversations.deleted);
    if (id === currentId) await goto(resolve('/chat'), { replaceState: true, keepFocus: true });
  }
</script>

<nav aria-label={m.conversations.title}>
  <a class="button" href={resolve('/chat')}><Icon name="plus" />{m.conversations.new}</a>
  <ListView list={conversations}>
    {#each byPeriod(conversations.items) as { period, items } (period)}
      <p class="period muted">{m.conversations.periods[period]}</p>
      <ul class="plain-list" aria-label={m.conversations.periods[period]}>
        {#each items as item (item.id)}
          {@const { id } = item}
          {@const title = item.title || m.conversations.untitled}
          <li>
            <a
              class="truncate"
              dir="auto"
              href={resolve('/(app)/chat/[[id]]', { id })}
              aria-current={id === currentId ? 'page' : undefined}
            >
              {title}
            </a>
            <Menu
              label={m.common.actionsFor(title)}
              items={[
                { label: m.conversations.rename, run: () => (dialog = { kind: 'rename', id, title }) },
                { label: m.common.delete, run: () => (dialog = { kind: 'delete', id, title }), danger: true },
              ]}
            />
          </li>
        {/each}
      </ul>
    {/each}
    {#snippet empty()}<p class="period muted">{m.conversations.empty}</p>{/snippet}
  </ListView>
</nav>

{#if dialog?.kind === 'rename'}
  {@const renamed = dialog}
  <FormDialog
    title={m.conversations.renameTitle}
    submitLabel={m.common.save}
    submit={() => rename(renamed.id, renamed.title)}
    {onclose}
  >
    <Field name="title" label={m.conversations.name} spellcheck="false" bind:value={renamed.title} />
  </FormDialog>
{:else if dialog}
  {@const { id, title } = dialog}
  <FormDialog
    title={m.conversations.deleteTitle}
    submitLabel={m.common.delete}
    submit={() => remove(id)}
    danger
    {onclose}
  >
    <p>{m.conversations.deleteWarning(title)}</p>
  </FormDialog>
{/if}

<style>
  nav {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    padding: var(--space-3);
  }

  .period {
    padding: var(--space-4) var(--space-2) var(--space-1);
    font-size: var(--text-xs);
    font-weight: 500;
  }

  li {
    display: flex;
    border-radius: var(--radius);
  }

  li:hover,
  li:has([aria-current]) {
    background: var(--surface-sunken);
  }

  li a {
    flex: 1;
    padding-inline: var(--space-2);
    border-radius: var(--radius);
    color: inherit;
    line-height: var(--control);
    text-decoration: none;
  }

  a[aria-current] {
    font-weight: 500;
  }

  @media (hover: hover) {
    li:not(:hover, :focus-within) > :global(button) {
      opacity: 0;
    }
  }
</style>
