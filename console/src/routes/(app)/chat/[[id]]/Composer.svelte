<script lang="ts">
  import Icon from '$lib/components/Icon.svelte';
  import { installation } from '$lib/installation.svelte';
  import { m } from '$lib/messages';
  import { onMount } from 'svelte';

  interface Props {
    draft: string;
    placeholder: string;
    /** The next question can be typed, but not yet sent. */
    busy: boolean;
    onsend: (question: string) => void;
    onstop?: () => void;
  }

  let { draft = $bindable(), placeholder, busy, onsend, onstop }: Props = $props();
  let textarea: HTMLTextAreaElement;

  const question = $derived(draft.trim());
  const excess = $derived(question.length - (installation.status?.limits.questionCharacters ?? Infinity));
  const ready = $derived(!busy && question !== '' && excess <= 0);

  export const focus = () => textarea.focus();
  onMount(focus);

  function send(event: Event) {
    event.preventDefault();
    if (ready) onsend(question);
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) send(event);
  }

  function stop() {
    onstop?.();
    focus();
  }
</script>

{#if excess > 0}<p class="small" role="alert">{m.chat.tooLong(excess)}</p>{/if}
<form onsubmit={send} data-draft={draft}>
  <!-- Some browsers send what is spell-checked to their maker, and save a field's text with the tab's history. -->
  <!-- svelte-ignore a11y_autofocus -->
  <textarea
    bind:this={textarea}
    bind:value={draft}
    autofocus
    rows="1"
    dir="auto"
    autocomplete="off"
    spellcheck="false"
    enterkeyhint="send"
    aria-label={m.chat.question}
    aria-invalid={excess > 0}
    {placeholder}
    {onkeydown}></textarea>
  {#if onstop}
    <button type="button" class="button" onclick={stop}><Icon name="stop" />{m.chat.stop}</button>
  {:else}
    <button class="button primary icon" disabled={!ready} aria-label={m.chat.send} title={m.chat.send}>
      <Icon name="arrowUp" />
    </button>
  {/if}
</form>

<style>
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }

  form:has(textarea:focus) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }

  /* A hidden copy of the draft makes the box grow with it. */
  form::before {
    content: attr(data-draft) ' ';
    overflow: hidden;
    visibility: hidden;
    white-space: pre-wrap;
  }

  form::before,
  textarea {
    grid-area: 1 / 1;
    max-block-size: 30dvh;
    padding-block: calc((var(--control) - 0.5rem) / 2);
    padding-inline: var(--space-4);
    font-size: var(--text-reading);
    overflow-wrap: anywhere;
  }

  textarea {
    border: 0;
    outline: none;
    background: none;
    resize: none;
  }

  button {
    align-self: end;
    margin: var(--space-2);
  }

  p {
    color: var(--danger);
  }
</style>
