<script lang="ts">
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';

  let {
    tone = 'info',
    children,
    action,
  }: { tone?: 'info' | 'warning' | 'danger'; children: Snippet; action?: Snippet } = $props();
</script>

<div class="notice {tone}" role={tone === 'danger' ? 'alert' : 'status'}>
  <span class="mark"><Icon name={tone === 'info' ? 'info' : 'alert'} /></span>
  <div class="text">{@render children()}</div>
  {@render action?.()}
</div>

<style>
  .notice {
    display: flex;
    align-items: start;
    gap: var(--space-2);
    padding: 0.375rem var(--space-3);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    font-size: var(--text-md);
    text-align: start;
  }

  .warning {
    background: var(--warning-soft);
    color: var(--warning);
  }

  .danger {
    background: var(--danger-soft);
    color: var(--danger);
  }

  .mark {
    display: flex;
    padding-block: 0.375rem;
  }

  .text {
    flex: 1;
    min-inline-size: 0;
    padding-block: 0.2rem;
    overflow-wrap: anywhere;
  }
</style>
