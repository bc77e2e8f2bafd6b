<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import type { Me } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import Form from '$lib/components/Form.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import NewPassword from '$lib/passwords/NewPassword.svelte';

  let { me, onchanged }: { me: Me; onchanged: () => Promise<void> } = $props();

  let currentPassword = $state('');
  let password = $state('');

  async function submit() {
    await unwrap(api.POST('/api/auth/password', { body: { currentPassword, password } }));
    currentPassword = password = '';
    toast(m.ownAccount.passwordChanged);
    await onchanged();
  }
</script>

<Form {submit} submitLabel={m.ownAccount.changePassword}>
  <input hidden readonly autocomplete="username" value={me.email} />
  <Field
    name="currentPassword"
    type="password"
    autocomplete="current-password"
    label={m.ownAccount.currentPassword}
    bind:value={currentPassword}
  />
  <NewPassword
    label={m.ownAccount.newPassword}
    owner={{ name: me.name, email: me.email, hospital: me.tenant.name }}
    bind:value={password}
  />
  <p class="muted small">{m.ownAccount.passwordWarning}</p>
</Form>
