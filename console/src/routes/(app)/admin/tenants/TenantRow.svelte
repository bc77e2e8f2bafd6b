<script lang="ts" module>
  export type TenantAction = 'edit' | 'suspend' | 'reactivate';
</script>

<script lang="ts">
  import type { Tenant } from '$lib/api/types';
  import Badge from '$lib/components/Badge.svelte';
  import Menu from '$lib/components/Menu.svelte';
  import { m } from '$lib/messages';
  import { formatDate } from '$lib/messages/format';
  import { LIMITS } from './limits';

  let { tenant, own, onaction }: { tenant: Tenant; own: boolean; onaction: (action: TenantAction) => void } = $props();

  const active = $derived(tenant.status === 'active');
</script>

<tr>
  <th scope="row">
    <p>
      <strong>{tenant.name}</strong>
      {#if own}<Badge text={m.tenants.yours} />{/if}
    </p>
    <p class="muted small">{tenant.slug}</p>
  </th>
  <td><Badge tone={active ? 'accent' : 'warning'} text={m.tenants.statuses[tenant.status]} /></td>
  <td class="secondary">
    {#each LIMITS.filter((name) => tenant.limits[name]) as name (name)}
      <p>{m.tenants.limitValues[name](tenant.limits[name] ?? 0)}</p>
    {:else}
      {m.tenants.noLimits}
    {/each}
  </td>
  <td class="secondary">{formatDate(tenant.createdAt)}</td>
  <td class="actions">
    <Menu
      label={m.common.actionsFor(tenant.name)}
      items={[
        { label: m.common.edit, run: () => onaction('edit') },
        active && !own && { label: m.tenants.suspend, run: () => onaction('suspend'), danger: true },
        !active && { label: m.tenants.reactivate, run: () => onaction('reactivate') },
      ]}
    />
  </td>
</tr>
