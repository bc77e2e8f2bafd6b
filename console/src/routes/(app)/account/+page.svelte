<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api, unwrap } from '$lib/api/client';
  import { PagedList } from '$lib/api/paged-list.svelte';
  import Field from '$lib/components/Field.svelte';
  import Form from '$lib/components/Form.svelte';
  import Page from '$lib/components/Page.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import { onMount, untrack } from 'svelte';
  import Devices from './Devices.svelte';
  import PasswordForm from './PasswordForm.svelte';

  let { data } = $props();

  let name = $state(untrack(() => data.me.name));
  const devices = new PagedList((cursor) => unwrap(api.GET('/api/auth/devices', { params: { query: { cursor } } })));
  onMount(() => void devices.load());

  async function rename() {
    await unwrap(api.PATCH('/api/auth/me', { body: { name } }));
    await invalidateAll();
    toast(m.common.saved);
  }
</script>

<Page title={m.ownAccount.title} lead={m.ownAccount.lead(data.me.email, data.me.tenant.name)}>
  <div class="columns">
    <div class="stack">
      <section class="card stack">
        <h2>{m.ownAccount.details}</h2>
        <Form submit={rename} submitLabel={m.ownAccount.saveName}>
          <Field name="name" autocomplete="name" label={m.entry.yourName} bind:value={name} />
        </Form>
      </section>
      <section class="card stack">
        <h2>{m.entry.password}</h2>
        <PasswordForm me={data.me} onchanged={devices.refresh} />
      </section>
    </div>
    <Devices {devices} />
  </div>
</Page>

<style>
  .columns {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
    align-items: start;
    gap: var(--space-4);
  }

  section {
    padding: var(--space-4);
  }

  @media (max-width: 56rem) {
    .columns {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
