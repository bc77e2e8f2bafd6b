<script lang="ts">
  import { page } from '$app/state';
  import { api, unwrap } from '$lib/api/client';
  import Field from '$lib/components/Field.svelte';
  import Form from '$lib/components/Form.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import NewPassword from '$lib/passwords/NewPassword.svelte';
  import { signIn, tokenIn } from '$lib/sign-in';
  import EntryCard from '../EntryCard.svelte';

  const token = $derived(tokenIn(page.url));
  const form = $state({ hospitalName: '', name: '', email: '', password: '' });
  let created = false;

  async function finish(token: string) {
    // The link works once, so a second try after a failed sign-in must not use it again.
    if (!created) await unwrap(api.POST('/api/setup', { body: { token, ...form } }));
    created = true;
    await signIn({ email: form.email, password: form.password }, '/admin/library');
  }
</script>

<EntryCard title={m.entry.setup} lead={token ? m.entry.setupLead : undefined}>
  {#if token}
    <Form submit={() => finish(token)} submitLabel={m.entry.finishSetup}>
      <Field
        name="hospitalName"
        autocomplete="organization"
        autofocus
        label={m.entry.hospitalName}
        bind:value={form.hospitalName}
      />
      <Field name="name" autocomplete="name" label={m.entry.yourName} bind:value={form.name} />
      <Field name="email" type="email" autocomplete="username" label={m.entry.email} bind:value={form.email} />
      <NewPassword
        owner={{ name: form.name, email: form.email, hospital: form.hospitalName }}
        bind:value={form.password}
      />
    </Form>
  {:else}
    <Notice>{m.entry.setupNeedsLink}</Notice>
  {/if}
</EntryCard>
