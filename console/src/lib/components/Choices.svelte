<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A group of check boxes or radio buttons: each child is a `label` around its input. */
  let { legend, children }: { legend: string; children: Snippet } = $props();
</script>

<fieldset>
  <legend>{legend}</legend>
  {@render children()}
</fieldset>

<style>
  fieldset {
    margin: 0;
    padding: 0;
    border: 0;
  }

  legend {
    padding: 0 0 var(--space-1);
    font-weight: 500;
  }

  fieldset :global(label) {
    display: flex;
    align-items: start;
    gap: var(--space-2);
    padding-block: var(--space-1);
  }

  fieldset :global(input) {
    flex: none;
    margin-block-start: 0.15rem;
  }
</style>
