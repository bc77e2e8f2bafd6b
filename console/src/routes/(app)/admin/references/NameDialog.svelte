<script lang="ts">
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { m } from '$lib/messages';
  import { untrack } from 'svelte';

  interface Props {
    /** Unset for a new library. */
    current?: string;
    save: (name: string) => Promise<void>;
    onclose: () => void;
  }

  let { current, save, onclose }: Props = $props();
  let name = $state(untrack(() => current ?? ''));
</script>

<FormDialog
  title={current ? m.references.renameTitle : m.references.add}
  submitLabel={current ? m.common.save : m.references.create}
  submit={() => save(name)}
  {onclose}
>
  <Field name="name" label={m.references.name} hint={m.references.nameHint} bind:value={name} />
</FormDialog>
