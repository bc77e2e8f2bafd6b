<script lang="ts">
  let { tone = 'neutral', text }: { tone?: 'neutral' | 'accent' | 'warning' | 'danger'; text: string } = $props();
</script>

<span class={tone}>{text}</span>

<style>
  span {
    display: inline-block;
    padding: 0.0625rem var(--space-2);
    border-radius: 1rem;
    background: var(--surface-sunken);
    color: var(--text-muted);
    font-size: var(--text-xs);
    font-weight: 500;
    white-space: nowrap;
  }

  .accent {
    background: var(--accent-soft);
    color: var(--accent);
  }

  .warning {
    background: var(--warning-soft);
    color: var(--warning);
  }

  .danger {
    background: var(--danger-soft);
    color: var(--danger);
  }
</style>
