<script lang="ts" module>
  export interface MenuItem {
    label: string;
    run: () => void;
    danger?: boolean;
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';

  let { label, items, face, header }: { label: string; items: (MenuItem | false)[]; face?: Snippet; header?: Snippet } =
    $props();

  const GAP = 4;
  const id = $props.id();
  let trigger: HTMLButtonElement;
  let popover: HTMLElement;
  let open = $state(false);

  const buttons = () => [...popover.querySelectorAll('button')];

  /** Places the menu under its button's far edge, or above where there is no room, and always on screen. */
  function place() {
    const anchor = trigger.getBoundingClientRect();
    const { width, height } = popover.getBoundingClientRect();
    const left = trigger.matches(':dir(rtl)') ? anchor.left : anchor.right - width;
    const fitsBelow = anchor.bottom + GAP + height < innerHeight;
    popover.style.left = `${Math.max(GAP, Math.min(left, innerWidth - width - GAP))}px`;
    popover.style.top = `${fitsBelow ? anchor.bottom + GAP : anchor.top - GAP - height}px`;
  }

  $effect(() => {
    if (!open) return;
    const frame = requestAnimationFrame(() => {
      place();
      buttons()[0]?.focus();
    });
    addEventListener('scroll', place, true);
    return () => {
      cancelAnimationFrame(frame);
      removeEventListener('scroll', place, true);
    };
  });

  function onbeforetoggle(event: ToggleEvent) {
    open = event.newState === 'open';
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'Tab') return popover.hidePopover();
    const all = buttons();
    const at = all.findIndex((button) => button === document.activeElement);
    const target = { ArrowDown: (at + 1) % all.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    all.at(target)?.focus();
  }

  function choose(item: MenuItem) {
    popover.hidePopover();
    trigger.focus();
    item.run();
  }
</script>

<button bind:this={trigger} class="button quiet icon" popovertarget={id} aria-haspopup="menu" aria-label={label}>
  {#if face}{@render face()}{:else}<Icon name="more" />{/if}
</button>
<div bind:this={popover} {id} popover="auto" {onbeforetoggle}>
  {#if open}
    {@render header?.()}
    <div role="menu" tabindex="-1" aria-label={label} {onkeydown}>
      {#each items.filter((item) => item !== false) as item (item.label)}
        <button role="menuitem" class={{ danger: item.danger }} onclick={() => choose(item)}>{item.label}</button>
      {/each}
    </div>
  {/if}
</div>

<style>
  [popover] {
    inset: auto;
    inline-size: max-content;
    min-inline-size: 11rem;
    max-inline-size: 20rem;
    margin: 0;
    padding: var(--space-1);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow-raised);
    color: var(--text);
  }

  [role='menuitem'] {
    display: block;
    inline-size: 100%;
    min-block-size: var(--control);
    padding-inline: var(--space-3);
    border-radius: var(--radius);
    outline-offset: -2px;
  }

  [role='menuitem']:hover {
    background: var(--surface-sunken);
  }

  .danger {
    color: var(--danger);
  }
</style>
