<script lang="ts">
  import type { Snippet } from 'svelte';
  import Dialog from './Dialog.svelte';
  import Form from './Form.svelte';

  interface Props {
    title: string;
    submit: () => Promise<unknown>;
    submitLabel: string;
    /** For a destructive action, whose content says what will be lost. */
    danger?: boolean;
    onclose: () => void;
    children: Snippet;
  }

  /** Closes once `submit` succeeds, and otherwise keeps what was typed. */
  let { title, submit, onclose, ...form }: Props = $props();
</script>

<Dialog {title} {onclose}>
  <Form submit={() => submit().then(() => onclose())} cancel={onclose} {...form} />
</Dialog>
