<script lang="ts">
  import { api, unwrap } from '$lib/api/client';
  import { Reading } from '$lib/api/reading.svelte';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { toast } from '$lib/components/Toasts.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  const policy = new Reading(() => unwrap(api.GET('/api/admin/sign-in-policy')));
  onMount(() => void policy.refresh());

  let draft = $state<{ idleMinutes: number }>();

  async function save() {
    await unwrap(api.PATCH('/api/admin/sign-in-policy', { body: { ...draft } }));
    await policy.refresh();
    toast(m.common.saved);
  }
</script>

{#if policy.error}
  <ErrorNotice error={policy.error} retry={policy.refresh} />
{:else if policy.value}
  {@const { idleMinutes } = policy.value}
  <p class="cluster muted">
    {m.idle.policy(idleMinutes)}
    <button class="button" onclick={() => (draft = { idleMinutes })}>{m.idle.change}</button>
  </p>
{/if}

{#if draft}
  <FormDialog title={m.idle.change} submitLabel={m.common.save} submit={save} onclose={() => (draft = undefined)}>
    <Field
      name="idleMinutes"
      type="number"
      min="1"
      max="840"
      label={m.idle.minutes}
      hint={m.idle.minutesHint}
      bind:value={draft.idleMinutes}
    />
  </FormDialog>
{/if}
