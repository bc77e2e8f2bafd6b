<script lang="ts">
  import type { Body, Tenant } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { m } from '$lib/messages';
  import { untrack } from 'svelte';

  interface Props {
    tenant: Tenant;
    save: (body: Body<'/api/admin/tenants/{id}', 'patch'>) => Promise<void>;
    onclose: () => void;
  }

  let { tenant, save, onclose }: Props = $props();

  const LIMITS = ['requestsPerMinute', 'userRequestsPerMinute'] as const;
  const form = $state(untrack(() => ({ name: tenant.name, limits: { ...tenant.limits } })));

  // An emptied number field holds null.
  const givenLimits = () => Object.fromEntries(Object.entries(form.limits).filter(([, limit]) => limit !== null));
</script>

<FormDialog
  title={m.tenants.editTitle}
  submitLabel={m.common.save}
  submit={() => save({ name: form.name, limits: givenLimits() })}
  {onclose}
>
  <Field name="name" label={m.tenants.name} bind:value={form.name} />
  {#each LIMITS as limit (limit)}
    <Field
      name="limits.{limit}"
      type="number"
      min="1"
      optional
      label={m.tenants[limit]}
      hint={m.tenants.limitHint}
      bind:value={form.limits[limit]}
    />
  {/each}
</FormDialog>
