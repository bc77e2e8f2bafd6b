<script lang="ts">
  import { resolve } from '$app/paths';
  import type { IndexStatus } from '$lib/api/types';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { formatBytes } from '$lib/messages/format';
  import Panel from './Panel.svelte';

  let { index, fallback }: { index: IndexStatus; fallback: NonNullable<IndexStatus['fallback']> } = $props();
</script>

<Panel title={m.index.tiers}>
  {#if fallback.warning}
    <Notice tone="warning">{fallback.warning}</Notice>
  {/if}
  {#if index.dedicatedUnavailable}
    <Notice><strong>{m.index.noDedicated}</strong> {index.dedicatedUnavailable}</Notice>
  {/if}
  <dl>
    <dt>{m.index.fallback}</dt>
    <dd>
      <p>{m.index.fallbackSize(fallback.points, fallback.tenants)}</p>
      <progress
        class={{ full: fallback.warning }}
        value={fallback.points}
        max={fallback.warnAtPoints}
        aria-label={m.index.fallback}
      ></progress>
      <p class="muted small">{m.index.warnsAt(formatBytes(fallback.bytes), fallback.warnAtPoints)}</p>
    </dd>
    {#if index.shards}
      <dt>{m.index.shards}</dt>
      <dd>{m.index.shardCount(index.shards.count, index.shards.limit)}</dd>
    {/if}
    <dt>{m.index.promotion}</dt>
    <dd>{index.promoteAtPoints ? m.index.promoteAt(index.promoteAtPoints) : m.index.off}</dd>
    <dt>{m.index.filling}</dt>
    <dd>{index.filling ? m.index.fillingCount(index.filling) : m.index.none}</dd>
    <dt>{m.index.moving}</dt>
    <dd>{index.moving ? m.index.movingCount(index.moving) : m.index.none}</dd>
  </dl>
  <p><a href={resolve('/admin/tenants')}>{m.index.toHospitals}</a></p>
</Panel>

<style>
  progress {
    margin-block: var(--space-1);
  }

  .full {
    --accent: var(--warning);
  }
</style>
