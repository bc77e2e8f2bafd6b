<script lang="ts">
  import { page } from '$app/state';
  import { api, unwrap } from '$lib/api/client';
  import type { Data } from '$lib/api/types';
  import Form from '$lib/components/Form.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import { signIn, tokenIn } from '$lib/sign-in';
  import EntryCard from '../EntryCard.svelte';
  import NewPassword from '../NewPassword.svelte';

  const token = $derived(tokenIn(page.url));
  let password = $state('');
  let accepted: Data<'/api/auth/invitation', 'post'> | undefined;

  async function accept(token: string) {
    // The link works once, so a second try after a failed sign-in must not use it again.
    accepted ??= await unwrap(api.POST('/api/auth/invitation', { body: { token, password } }));
    await signIn({ email: accepted.email, tenant: accepted.tenant, password });
  }
</script>

<EntryCard title={m.entry.invitation} lead={token ? m.entry.invitationLead : undefined}>
  {#if token}
    <Form submit={() => accept(token)} submitLabel={m.entry.acceptInvitation}>
      <NewPassword bind:value={password} />
    </Form>
  {:else}
    <Notice tone="warning">{m.entry.invitationNeedsLink}</Notice>
  {/if}
</EntryCard>
