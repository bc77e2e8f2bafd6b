<script lang="ts">
  import type { Tenant } from '$lib/api/types';
  import Progress from '$lib/components/Progress.svelte';
  import { m } from '$lib/messages';

  /** `promotes` says whether the installation promotes large hospitals at all. */
  let { tenant, promotes }: { tenant: Tenant; promotes: boolean } = $props();
  const { tier, move } = $derived(tenant);
</script>

<div>
  <p>
    {m.tiers.names[tier]}
    <span class="muted small">{m.tiers.passageCount(tenant.passages)}</span>
  </p>
  {#if move}
    <Progress value={move.progress} text={m.tiers.moving(m.tiers.names[move.to])} label={m.tiers.moveOf(tenant.name)} />
    {#if move.error}<p class="error small">{move.error}</p>{/if}
  {:else if promotes && tier === 'shared' && !tenant.autoPromote}
    <p class="muted small">{m.tiers.neverPromoted}</p>
  {/if}
</div>

<style>
  div {
    display: grid;
    gap: 2px;
    max-inline-size: 18rem;
    color: var(--text);
    overflow-wrap: anywhere;
    white-space: normal;
  }

  span {
    margin-inline-start: var(--space-1);
    white-space: nowrap;
  }

  .error {
    color: var(--danger);
  }

  @media (min-width: 64rem) {
    div {
      inline-size: 18rem;
    }
  }
</style>
