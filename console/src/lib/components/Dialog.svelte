<script lang="ts">
  import { m } from '$lib/messages';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    title: string;
    onclose: () => void;
    /** A drawer slides in from the start of the line; a sheet fills the screen and brings its own header. */
    shape?: 'narrow' | 'wide' | 'drawer' | 'sheet';
    children: Snippet;
  }

  /** Open for as long as it is mounted. */
  let { title, onclose, shape = 'narrow', children }: Props = $props();

  function open(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('.body :is(input:not([type="radio"]), input:checked, form button)')?.focus();
    return () => {
      dialog.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }
</script>

<dialog
  class={shape}
  aria-label={title}
  closedby={shape === 'narrow' ? 'closerequest' : 'any'}
  {onclose}
  {@attach open}
>
  {#if shape === 'sheet'}
    {@render children()}
  {:else}
    <div class="head">
      <h2 dir="auto">{title}</h2>
      <IconButton icon="close" label={m.common.close} onclick={onclose} />
    </div>
    <div class="body">{@render children()}</div>
  {/if}
</dialog>

<style>
  dialog {
    inline-size: min(30rem, 100vw - 1.5rem);
    max-inline-size: none;
    max-block-size: calc(100dvh - 2rem);
    padding: 0;
    border: 1px solid var(--border);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow-raised);
    color: var(--text);
  }

  dialog[open] {
    display: flex;
    flex-direction: column;
  }

  dialog::backdrop {
    background: var(--scrim);
  }

  .wide {
    inline-size: min(52rem, 100vw - 1.5rem);
  }

  .drawer,
  .sheet {
    inline-size: 100vw;
    block-size: 100dvh;
    max-block-size: none;
    margin: 0;
    border: 0;
    border-radius: 0;
  }

  .drawer {
    inline-size: min(20rem, 88vw);
    background: var(--canvas);
  }

  .head {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding-block: var(--space-3) var(--space-2);
    padding-inline: var(--space-5) var(--space-3);
  }

  h2 {
    flex: 1;
    font-size: var(--text-lg);
    overflow-wrap: anywhere;
  }

  .body {
    padding: var(--space-1) var(--space-5) var(--space-5);
    overflow: auto;
    overflow-wrap: anywhere;
  }

  .drawer .body {
    padding: 0;
  }
</style>
