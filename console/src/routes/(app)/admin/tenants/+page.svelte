<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import type { Body, Tenant } from '$lib/api/types';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import Icon from '$lib/components/Icon.svelte';
  import ListView from '$lib/components/ListView.svelte';
  import Page from '$lib/components/Page.svelte';
  import SearchBox from '$lib/components/SearchBox.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import InvitationDialog, { type Invitation } from '../InvitationDialog.svelte';
  import EditTenantDialog from './EditTenantDialog.svelte';
  import NewTenantDialog from './NewTenantDialog.svelte';
  import TenantRow, { type TenantAction } from './TenantRow.svelte';

  let { data } = $props();

  let search = $state('');
  let dialog = $state<{ action: 'add' } | { action: TenantAction; tenant: Tenant }>();
  let invitation = $state<Invitation>();
  const onclose = () => (dialog = undefined);

  const tenants = new PagedList((cursor) =>
    unwrap(api.GET('/api/admin/tenants', { params: { query: { cursor, q: search || undefined } } })),
  );
  $effect(() => void tenants.load());

  async function create(body: Body<'/api/admin/tenants', 'post'>) {
    const { invitationUrl } = await unwrap(api.POST('/api/admin/tenants', { body }));
    await tenants.refresh();
    if (invitationUrl) invitation = { email: body.admin.email, url: invitationUrl };
  }

  async function update({ id }: Tenant, body: Body<'/api/admin/tenants/{id}', 'patch'>) {
    await unwrap(api.PATCH('/api/admin/tenants/{id}', { params: { path: { id } }, body }));
    await Promise.all([tenants.refresh(), id === data.me.tenantId && invalidateAll()]);
    toast(m.common.saved);
  }
</script>

<Page title={m.tenants.title} lead={m.tenants.lead}>
  {#snippet actions()}
    <button class="button primary" onclick={() => (dialog = { action: 'add' })}>
      <Icon name="plus" />{m.tenants.add}
    </button>
  {/snippet}
  <SearchBox label={m.tenants.search} onsearch={(text) => (search = text)} />
  <div class="card">
    <ListView list={tenants}>
      <table class="table" aria-label={m.tenants.title}>
        <thead>
          <tr>
            <th>{m.tenants.hospital}</th>
            <th>{m.common.status}</th>
            <th class="secondary">{m.tenants.limits}</th>
            <th class="secondary">{m.tenants.created}</th>
            <th class="actions"><span class="visually-hidden">{m.common.actions}</span></th>
          </tr>
        </thead>
        <tbody>
          {#each tenants.items as tenant (tenant.id)}
            <TenantRow
              {tenant}
              own={tenant.id === data.me.tenantId}
              onaction={(action) => (dialog = { action, tenant })}
            />
          {/each}
        </tbody>
      </table>
    </ListView>
  </div>
</Page>

{#if dialog?.action === 'add'}
  <NewTenantDialog {create} {onclose} />
{:else if dialog}
  {@const { action, tenant } = dialog}
  {#if action === 'edit'}
    <EditTenantDialog {tenant} save={(body) => update(tenant, body)} {onclose} />
  {:else}
    <FormDialog
      title={m.tenants[`${action}Title`]}
      submitLabel={m.tenants[action]}
      submit={() => update(tenant, { status: action === 'suspend' ? 'suspended' : 'active' })}
      danger={action === 'suspend'}
      {onclose}
    >
      <p>{m.tenants[`${action}Warning`](tenant.name)}</p>
    </FormDialog>
  {/if}
{:else if invitation}
  <InvitationDialog {...invitation} onclose={() => (invitation = undefined)} />
{/if}
