<script lang="ts">
  import { page } from '$app/state';
  import { ApiError } from '$lib/api/errors';
  import type { Me } from '$lib/api/types';
  import Choices from '$lib/components/Choices.svelte';
  import Field from '$lib/components/Field.svelte';
  import Form from '$lib/components/Form.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { signIn } from '$lib/sign-in';
  import EntryCard from '../EntryCard.svelte';

  let email = $state('');
  let password = $state('');
  let tenant = $state<string>();
  let tenants = $state<Me['tenant'][]>([]);

  async function submit() {
    try {
      await signIn({ email, password, tenant }, page.url.searchParams.get('next'));
    } catch (error) {
      if (!(error instanceof ApiError && error.code === 'TENANT_REQUIRED')) throw error;
      tenants = error.details.tenants as Me['tenant'][];
    }
  }

  function forgetTenants() {
    tenants = [];
    tenant = undefined;
  }
</script>

<EntryCard title={m.entry.signIn} lead={m.entry.signInLead}>
  {#if page.url.hash === '#ended'}<Notice>{m.entry.signInEnded}</Notice>{/if}
  <Form {submit} submitLabel={m.entry.signIn}>
    <Field
      name="email"
      type="email"
      autocomplete="username"
      autofocus
      label={m.entry.email}
      oninput={forgetTenants}
      bind:value={email}
    />
    <Field
      name="password"
      type="password"
      autocomplete="current-password"
      label={m.entry.password}
      bind:value={password}
    />
    {#if tenants.length > 0}
      <Notice>{m.entry.chooseHospital}</Notice>
      <Choices legend={m.entry.hospital}>
        {#each tenants as { slug, name }, position (slug)}
          <label>
            <input
              type="radio"
              name="tenant"
              value={slug}
              required
              bind:group={tenant}
              {@attach (input) => void (position === 0 && input.focus())}
            />
            {name}
          </label>
        {/each}
      </Choices>
    {/if}
  </Form>
</EntryCard>
