<script lang="ts">
  import type { Snippet } from 'svelte';
  import PageTitle from './PageTitle.svelte';

  let { title, lead, actions, children }: { title: string; lead: string; actions?: Snippet; children: Snippet } =
    $props();
</script>

<PageTitle name={title} />
<div class="page stack">
  <header>
    <div>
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
  }
</style>
