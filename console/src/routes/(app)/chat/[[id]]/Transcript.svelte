<script lang="ts">
  import Icon from '$lib/components/Icon.svelte';
  import { m } from '$lib/messages';
  import type { Snippet } from 'svelte';

  /** Scrolls along with growing content, until the reader scrolls back or selects something in it. */
  let { children }: { children: Snippet } = $props();

  const SLACK = 48;
  let view: HTMLElement;
  let following = true;
  let atEnd = $state(true);
  let lastTop = 0;

  export function followEnd() {
    following = true;
    view.scrollTop = view.scrollHeight;
  }

  function measure() {
    atEnd = view.scrollHeight - view.scrollTop - view.clientHeight < SLACK;
  }

  function onscroll() {
    measure();
    if (atEnd) following = true;
    else if (view.scrollTop < lastTop) following = false;
    lastTop = view.scrollTop;
  }

  function watchGrowth(content: HTMLElement) {
    const observer = new ResizeObserver(() => {
      if (following) followEnd();
      measure();
    });
    observer.observe(content);
    observer.observe(view);
    return () => observer.disconnect();
  }
</script>

<div class="frame">
  <div class="view" bind:this={view} {onscroll} onfocusin={() => (following = false)}>
    <div class="content" {@attach watchGrowth}>{@render children()}</div>
  </div>
  {#if !atEnd}
    <button class="button icon" aria-label={m.chat.latest} title={m.chat.latest} onclick={followEnd}>
      <Icon name="arrowDown" />
    </button>
  {/if}
</div>

<style>
  .frame {
    position: relative;
    flex: 1;
    min-block-size: 0;
  }

  .view {
    position: relative;
    block-size: 100%;
    padding-inline: clamp(var(--space-4), 3vw, var(--space-5));
    overflow-y: auto;
    outline-offset: -2px;
  }

  .content {
    max-inline-size: var(--measure);
    margin-inline: auto;
    padding-block: var(--space-5);
  }

  button {
    position: absolute;
    inset-block-end: var(--space-3);
    inset-inline: 0;
    margin-inline: auto;
    border-radius: 50%;
    box-shadow: var(--shadow-raised);
  }
</style>
