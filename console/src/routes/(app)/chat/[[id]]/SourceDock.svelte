<script lang="ts">
  import Dialog from '$lib/components/Dialog.svelte';
  import { m } from '$lib/messages';
  import SourcePanel from '$lib/sources/SourcePanel.svelte';
  import type { OpenSource } from './entries.svelte';

  /** The source stands beside the conversation where there is room, and covers it where there is none. */
  let { source, beside, onclose }: { source: OpenSource; beside: boolean; onclose: () => void } = $props();

  let opener: Element | null = null;

  function takeFocus(dock: HTMLElement) {
    if (source && !dock.contains(document.activeElement)) opener = document.activeElement;
    dock.focus();
  }

  function close() {
    if (opener instanceof HTMLElement) opener.focus();
    onclose();
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'Escape' && beside && !document.querySelector('dialog[open], :popover-open')) close();
  }
</script>

<svelte:window {onkeydown} />

{#if beside}
  <section tabindex="-1" aria-label={m.source.title} {@attach takeFocus}>
    <SourcePanel citation={source.citation} number={source.number} onclose={close} />
  </section>
{:else}
  <Dialog title={m.source.title} shape="sheet" {onclose}>
    <SourcePanel citation={source.citation} number={source.number} {onclose} />
  </Dialog>
{/if}

<style>
  section {
    flex: 0 0 min(54%, 52rem);
    min-inline-size: 0;
    border-inline-start: 1px solid var(--border);
  }

  @media (min-width: 96rem) {
    section {
      flex-basis: min(46%, 56rem);
    }
  }
</style>
