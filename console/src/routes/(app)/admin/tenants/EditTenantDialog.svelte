<script lang="ts">
  import type { Body, Tenant } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { m } from '$lib/messages';
  import { untrack } from 'svelte';
  import { LIMITS } from './limits';

  interface Props {
    tenant: Tenant;
    save: (body: Body<'/api/admin/tenants/{id}', 'patch'>) => Promise<void>;
    onclose: () => void;
  }

  let { tenant, save, onclose }: Props = $props();

  // An emptied number field holds null, which is how the server is told to lift a limit.
  const form = $state(untrack(() => ({ name: tenant.name, limits: { ...tenant.limits } })));
</script>

<FormDialog title={m.tenants.editTitle} submitLabel={m.common.save} submit={() => save(form)} {onclose}>
  <Field name="name" label={m.tenants.name} bind:value={form.name} />
  {#each LIMITS as limit (limit)}
    <Field
      name="limits.{limit}"
      type="number"
      min="1"
      optional
      label={m.tenants.limitNames[limit]}
      bind:value={form.limits[limit]}
    />
  {/each}
  <p class="muted small">{m.tenants.limitHint}</p>
</FormDialog>
