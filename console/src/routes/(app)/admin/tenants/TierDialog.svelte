<script lang="ts">
  import type { Body, IndexStatus, Tenant } from '$lib/api/types';
  import Choices from '$lib/components/Choices.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { untrack } from 'svelte';
  import TierChoices from './TierChoices.svelte';

  interface Props {
    tenant: Tenant;
    index?: IndexStatus;
    save: (body: Body<'/api/admin/tenants/{id}', 'patch'>) => Promise<void>;
    onclose: () => void;
  }

  let { tenant, index, save, onclose }: Props = $props();

  const wanted = $derived(tenant.move?.to ?? tenant.tier);
  let tier = $state(untrack(() => wanted));
  // Left on, automatic promotion would undo a move to the shared tier.
  let autoPromote = $state(untrack(() => tenant.autoPromote && wanted === 'shared'));

  const threshold = $derived(tier === 'shared' ? index?.promoteAtPoints : null);
  const action = $derived.by(() => {
    if (index?.backend === 'embedded' || tier === wanted) return undefined;
    return tier === tenant.tier ? m.tiers.callOff : m.tiers.move;
  });
</script>

<FormDialog
  title={m.tiers.changeTitle(tenant.name)}
  submitLabel={action ?? m.common.save}
  submit={() => save({ tier, ...(threshold && { autoPromote }) })}
  {onclose}
>
  <p class="muted">
    {m.tiers.current(m.tiers.names[tenant.tier], tenant.passages)}
    {#if tenant.move}{m.tiers.onItsWay(m.tiers.names[tenant.move.to])}{/if}
  </p>
  <TierChoices bind:tier {tenant} {index} />
  {#if threshold}
    <Choices legend={m.tiers.promotion}>
      <label><input type="checkbox" bind:checked={autoPromote} />{m.tiers.promoteAt(threshold)}</label>
    </Choices>
    {#if autoPromote && tenant.passages > threshold}<Notice tone="warning">{m.tiers.alreadyLarger}</Notice>{/if}
  {/if}
  {#if action === m.tiers.move}<Notice>{index?.reachable === false ? m.tiers.moveWaits : m.tiers.moveLead}</Notice>{/if}
</FormDialog>
