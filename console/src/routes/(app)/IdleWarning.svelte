<script lang="ts">
  import Dialog from '$lib/components/Dialog.svelte';
  import Form from '$lib/components/Form.svelte';
  import { Idleness } from '$lib/idleness.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  const idleness = new Idleness();
  onMount(idleness.watch);

  // The dialog also reports a close when the warning is withdrawn, which is nobody's doing.
  const dismiss = () => idleness.secondsLeft !== undefined && idleness.stay();
</script>

{#if idleness.secondsLeft !== undefined}
  <Dialog title={m.idle.title} onclose={dismiss}>
    <Form submit={async () => idleness.stay()} submitLabel={m.idle.stay}>
      <p role="timer">{m.idle.warning(idleness.secondsLeft)}</p>
    </Form>
  </Dialog>
{/if}
