<script lang="ts">
  import type { Snippet } from 'svelte';
  import PageTitle from './PageTitle.svelte';

  interface Props {
    title: string;
    lead: string;
    /** A link to the page that this one belongs to. */
    back?: Snippet;
    actions?: Snippet;
    children: Snippet;
  }

  let { title, lead, back, actions, children }: Props = $props();
</script>

<PageTitle name={title} />
<div class="page stack">
  <header>
    <div>
      {@render back?.()}
      <h1>{title}</h1>
      <p class="muted">{lead}</p>
    </div>
    {@render actions?.()}
  </header>
  {@render children()}
</div>

<style>
  .page {
    max-inline-size: 72rem;
    margin-inline: auto;
    padding: var(--space-5) clamp(var(--space-3), 3vw, var(--space-5)) var(--space-6);
  }

  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-3);
  }

  header div {
    flex: 1 1 16rem;
    overflow-wrap: anywhere;
  }
</style>
