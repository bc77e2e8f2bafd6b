<script lang="ts">
  import Field from '$lib/components/Field.svelte';
  import { m } from '$lib/messages';

  let { value = $bindable() }: { value: string } = $props();
  let shown = $state(false);
</script>

<Field
  name="password"
  type={shown ? 'text' : 'password'}
  autocomplete="new-password"
  spellcheck="false"
  label={m.entry.password}
  hint={m.entry.newPasswordHint}
  bind:value
/>
<label class="cluster small"><input type="checkbox" bind:checked={shown} />{m.entry.showPassword}</label>
