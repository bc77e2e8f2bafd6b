<script lang="ts">
  import type { Body, IndexStatus, Tier } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { m } from '$lib/messages';
  import TierChoices from './TierChoices.svelte';

  interface Props {
    index?: IndexStatus;
    create: (body: Body<'/api/admin/tenants', 'post'>) => Promise<void>;
    onclose: () => void;
  }

  let { index, create, onclose }: Props = $props();

  let name = $state('');
  let tier = $state<Tier>('shared');
  const admin = $state({ name: '', email: '' });
  let typedSlug = $state<string>();
  const slug = $derived(
    typedSlug ??
      (
        name
          .normalize('NFD')
          .replace(/[\p{M}'’]/gu, '')
          .toLowerCase()
          .match(/[a-z0-9]+/g) ?? []
      ).join('-'),
  );
</script>

<FormDialog
  title={m.tenants.add}
  submitLabel={m.tenants.create}
  submit={() => create({ name, slug, admin, tier })}
  {onclose}
>
  <Field name="name" label={m.tenants.name} bind:value={name} />
  <Field
    name="slug"
    label={m.tenants.slug}
    hint={m.tenants.slugHint}
    autocapitalize="off"
    bind:value={() => slug, (typed) => (typedSlug = typed)}
  />
  <Field name="admin.name" label={m.tenants.adminName} bind:value={admin.name} />
  <Field
    name="admin.email"
    type="email"
    label={m.tenants.adminEmail}
    hint={m.tenants.adminHint}
    bind:value={admin.email}
  />
  <TierChoices bind:tier {index} />
</FormDialog>
