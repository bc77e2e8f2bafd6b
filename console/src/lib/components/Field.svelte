<script lang="ts" generics="Value extends string | number | null | undefined">
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { getForm } from './form';

  interface Props extends HTMLInputAttributes {
    /** The value's path in the request, by which the server names an invalid field. */
    name: string;
    label: string;
    value: Value;
    hint?: string;
    optional?: boolean;
  }

  let { name, label, value = $bindable(), hint, optional = false, ...attributes }: Props = $props();

  const id = $props.id();
  const form = getForm();
  const error = $derived(form.error?.fields[name]);

  onMount(() => {
    form.names.add(name);
    return () => form.names.delete(name);
  });
</script>

<div>
  <label for={id}>
    {label}{#if optional}<span class="muted small">{m.common.optional}</span>{/if}
  </label>
  <input
    {id}
    {name}
    class="input"
    autocomplete="off"
    required={!optional}
    aria-invalid={error ? true : undefined}
    aria-describedby={error || hint ? `${id}-note` : undefined}
    bind:value
    {...attributes}
  />
  {#if error || hint}<p id="{id}-note" class={['small', error ? 'error' : 'muted']}>{error ?? hint}</p>{/if}
</div>

<style>
  div {
    display: grid;
    align-content: start;
    gap: var(--space-1);
  }

  label {
    font-weight: 500;
  }

  span {
    margin-inline-start: var(--space-2);
    font-weight: 400;
  }

  .error {
    color: var(--danger);
  }
</style>
