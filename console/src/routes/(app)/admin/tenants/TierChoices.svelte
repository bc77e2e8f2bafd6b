<script lang="ts">
  import type { IndexStatus, Tenant, Tier } from '$lib/api/types';
  import Choices from '$lib/components/Choices.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';

  /** `tenant` is unset for a new hospital. Without `index` every tier is offered, and the server decides. */
  let { tier = $bindable(), tenant, index }: { tier: Tier; tenant?: Tenant; index?: IndexStatus } = $props();

  const TIERS = ['shared', 'dedicated', 'isolated'] as const;
  const hasShard = $derived(tenant?.tier === 'dedicated' || tenant?.move?.to === 'dedicated');
</script>

<Choices legend={m.tiers.tier}>
  {#each TIERS as choice (choice)}
    {@const obstacle = choice === 'dedicated' && !hasShard ? index?.dedicatedUnavailable : null}
    <label>
      <input type="radio" name="tier" value={choice} disabled={Boolean(obstacle)} bind:group={tier} />
      <span>
        <span class={{ muted: obstacle }}>{m.tiers.names[choice]}</span>
        <span class="note muted small">{m.tiers.meanings[choice]}</span>
        {#if obstacle}<span class="note obstacle small">{m.tiers.unavailable(obstacle)}</span>{/if}
      </span>
    </label>
  {/each}
</Choices>
{#if index?.backend === 'embedded'}<Notice>{m.tiers.onlyRecorded}</Notice>{/if}

<style>
  .note {
    display: block;
  }

  .obstacle {
    color: var(--warning);
  }
</style>
