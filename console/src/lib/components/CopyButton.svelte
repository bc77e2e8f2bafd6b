<script lang="ts">
  import { m } from '$lib/messages';
  import Icon from './Icon.svelte';
  import { toast } from './Toasts.svelte';

  let {
    text,
    label = m.common.copy,
    iconOnly = false,
  }: { text: string; label?: string; iconOnly?: boolean } = $props();
  let copied = $state(false);

  /** A page served over plain HTTP has no `navigator.clipboard`. */
  function copyByCommand(): boolean {
    const fill = (event: ClipboardEvent) => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const done = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    return done;
  }

  async function copy() {
    copied = navigator.clipboard
      ? await navigator.clipboard.writeText(text).then(() => true, copyByCommand)
      : copyByCommand();
    if (copied) setTimeout(() => (copied = false), 2000);
    else toast(m.common.copyFailed);
  }
</script>

<button
  type="button"
  class={['button quiet small', { icon: iconOnly }]}
  title={iconOnly ? label : undefined}
  onclick={copy}
>
  <Icon name={copied ? 'check' : 'copy'} size={14} />
  <span class={{ 'visually-hidden': iconOnly }} aria-live="polite">{copied ? m.common.copied : label}</span>
</button>
