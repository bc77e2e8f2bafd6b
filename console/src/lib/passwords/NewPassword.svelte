<script lang="ts">
  import Field from '$lib/components/Field.svelte';
  import { getForm } from '$lib/components/form';
  import { m } from '$lib/messages';
  import { onDestroy } from 'svelte';
  import { Meter, type PasswordOwner } from './meter.svelte';

  interface Props {
    value: string;
    owner: PasswordOwner;
    label?: string;
  }

  let { value = $bindable(), owner, label = m.entry.password }: Props = $props();
  let shown = $state(false);

  const form = getForm();
  const meter = new Meter();
  const strength = $derived(value ? meter.strength : undefined);
  // Once the server has refused, the field itself shows the same advice.
  const advice = $derived(
    strength?.level === 'weak' && strength.advice !== form.error?.fields.password && strength.advice,
  );

  $effect(() => {
    if (value) meter.judge({ password: value, owner: { ...owner } });
  });
  onDestroy(meter.close);
</script>

<div class="new-password">
  <Field
    name="password"
    type={shown ? 'text' : 'password'}
    autocomplete="new-password"
    spellcheck="false"
    {label}
    hint={m.entry.newPasswordHint}
    bind:value
  />
  <div class={['bars', strength?.level]} aria-hidden="true"><span></span><span></span><span></span></div>
  <p class="small" role="status">
    {#if strength}<strong>{m.entry.strengths[strength.level]}</strong> {advice || ''}{/if}
  </p>
  <label class="cluster small"><input type="checkbox" bind:checked={shown} />{m.entry.showPassword}</label>
</div>

<style>
  .new-password {
    display: grid;
    gap: var(--space-2);
  }

  .bars {
    display: flex;
    gap: var(--space-1);
  }

  span {
    flex: 1;
    block-size: 0.25rem;
    border-radius: 1rem;
    background: var(--border);
  }

  .weak span:first-child {
    background: var(--danger);
  }

  .fair span:not(:last-child),
  .strong span {
    background: var(--accent);
  }

  p {
    min-block-size: 1lh;
  }
</style>
