<script lang="ts">
  import { m } from '$lib/messages';

  let { label = m.common.loading, inline = false }: { label?: string; inline?: boolean } = $props();
</script>

<p role="status" class={['muted', { block: !inline }]}><span></span>{label}</p>

<style>
  p {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-block-size: var(--control-small);
  }

  /* A quick reply should not make this flash. */
  .block {
    justify-content: center;
    padding: var(--space-6) var(--space-4);
    animation: wait 0.25s step-end;
  }

  span {
    inline-size: 0.875rem;
    block-size: 0.875rem;
    border: 2px solid var(--border);
    border-block-start-color: var(--accent);
    border-radius: 50%;
    animation: spin 0.8s linear infinite;
  }

  @keyframes wait {
    from {
      visibility: hidden;
    }
  }

  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
</style>
