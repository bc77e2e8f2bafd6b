<script lang="ts">
  import Icon from '$lib/components/Icon.svelte';
  import { m } from '$lib/messages';
  import { onMount, type Snippet } from 'svelte';

  /** Scrolls along with a growing answer as far as its question stays in view, unless the reader takes over. */
  let { children }: { children: Snippet } = $props();

  const SLACK = 48;
  const HEADROOM = 8;
  let view: HTMLElement;
  let content: HTMLElement;
  let following: 'question' | 'end' | undefined = 'question';
  let atEnd = $state(true);
  let ownTop = 0;

  export function follow(target: typeof following) {
    following = target;
    const question = [...content.querySelectorAll('h2')].at(-1);
    if (target) view.scrollTop = target === 'question' && question ? question.offsetTop - HEADROOM : view.scrollHeight;
    ownTop = view.scrollTop;
    measure();
  }

  function measure() {
    atEnd = view.scrollHeight - view.scrollTop - view.clientHeight < SLACK;
  }

  function onscroll() {
    measure();
    if (view.scrollTop === ownTop) return;
    following = atEnd ? (following ?? 'end') : undefined;
  }

  onMount(() => {
    const observer = new ResizeObserver(() => follow(following));
    observer.observe(content);
    observer.observe(view);
    return () => observer.disconnect();
  });
</script>

<div class="frame">
  <div class="view" bind:this={view} {onscroll} onfocusin={() => (following = undefined)}>
    <div class="content" bind:this={content}>{@render children()}</div>
  </div>
  {#if !atEnd}
    <button class="button icon" aria-label={m.chat.latest} title={m.chat.latest} onclick={() => follow('end')}>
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
    inset-inline-end: max(var(--space-1), (100% - var(--measure)) / 2 - 3rem);
    border-radius: 50%;
    box-shadow: var(--shadow-raised);
  }
</style>
