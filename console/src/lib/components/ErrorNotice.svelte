<script lang="ts">
  import type { ShownError } from '$lib/api/errors';
  import { m } from '$lib/messages';
  import CopyButton from './CopyButton.svelte';
  import Notice from './Notice.svelte';

  let {
    error,
    retry,
    retryLabel = m.common.retry,
  }: { error: ShownError; retry?: () => void; retryLabel?: string } = $props();
</script>

<Notice tone="danger">
  <div class="cluster">
    <div class="cause">
      <p>{error.message}</p>
      {#if error.traceId}
        <p class="trace muted">
          <span>{m.errors.traceId} <code>{error.traceId}</code></span>
          <CopyButton text={error.traceId} label={m.errors.copyTraceId} iconOnly />
        </p>
      {/if}
    </div>
    {#if retry}<button type="button" class="button small" onclick={() => retry()}>{retryLabel}</button>{/if}
  </div>
</Notice>

<style>
  .cause {
    flex: 1 1 14rem;
  }

  .trace {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    font-size: var(--text-xs);
  }
</style>
