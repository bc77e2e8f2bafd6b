<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A titled card, which lays out any `dl` inside it. */
  let { title, badge, children }: { title: string; badge?: Snippet; children: Snippet } = $props();
  const id = $props.id();
</script>

<section class="card stack" aria-labelledby={id}>
  <div class="cluster">
    <h2 {id}>{title}</h2>
    {@render badge?.()}
  </div>
  {@render children()}
</section>

<style>
  section {
    align-content: start;
    gap: var(--space-3);
    padding: var(--space-4);
  }

  h2 {
    font-size: var(--text-reading);
  }

  section :global {
    dl {
      display: grid;
      grid-template-columns: min(9rem, 32%) minmax(0, 1fr);
      gap: var(--space-2) var(--space-3);
      margin: 0;
    }

    dt {
      color: var(--text-muted);
    }

    dd {
      grid-column: 2;
      margin: 0;
      font-variant-numeric: tabular-nums;
      overflow-wrap: anywhere;
    }
  }
</style>
