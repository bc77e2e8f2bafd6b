<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import { Reading } from '$lib/api/reading.svelte';
  import type { IndexStatus, Tenant } from '$lib/api/types';
  import Dialog from '$lib/components/Dialog.svelte';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import Form from '$lib/components/Form.svelte';
  import Loading from '$lib/components/Loading.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { formatDateTime } from '$lib/messages/format';
  import { onMount } from 'svelte';

  let { tenant, index, onclose }: { tenant: Tenant; index?: IndexStatus; onclose: () => void } = $props();

  const KINDS = ['missing', 'extra', 'altered'] as const;
  const params = $derived({ path: { id: tenant.id } });
  const reconciliation = new Reading(() => unwrap(api.GET('/api/admin/tenants/{id}/reconcile', { params })));
  onMount(() => reconciliation.follow(({ running }) => running));

  async function start() {
    await unwrap(api.POST('/api/admin/tenants/{id}/reconcile', { params }));
    await reconciliation.refresh();
  }
</script>

<Dialog title={m.reconcile.title(tenant.name)} {onclose}>
  <Form submit={start} submitLabel={m.reconcile.now} cancel={onclose} cancelLabel={m.common.close}>
    <p>{m.reconcile.lead}</p>
    {#if reconciliation.error}
      <ErrorNotice error={reconciliation.error} retry={reconciliation.refresh} />
    {:else if reconciliation.value}
      {@const { running, last } = reconciliation.value}
      <Notice>
        {#if last}
          <p><strong>{m.reconcile.last(formatDateTime(last.at))}</strong></p>
          {#each KINDS.filter((kind) => last[kind] > 0) as kind (kind)}
            <p>{m.reconcile.mended[kind](last[kind])}</p>
          {:else}
            <p>{m.reconcile.agreed}</p>
          {/each}
        {:else}
          {m.reconcile.never}
        {/if}
      </Notice>
      {#if running}<Loading
          inline
          label={index?.reachable === false ? m.reconcile.waiting : m.reconcile.running}
        />{/if}
    {:else}
      <Loading inline />
    {/if}
  </Form>
</Dialog>
