<script lang="ts">
  import type { Passage } from '$lib/api/types';
  import { m } from '$lib/messages';

  let { passage }: { passage: Passage } = $props();

  function reveal(cited: HTMLElement) {
    const view = cited.parentElement;
    view?.scrollTo(0, cited.offsetTop - Math.max((view.clientHeight - cited.clientHeight) / 2, 16));
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div role="region" tabindex="0" aria-label={m.source.passageText}>
  {#each passage.before as text, position (position)}<p class="muted" dir="auto">{text}</p>{/each}
  {#key passage}<p class="cited" dir="auto" {@attach reveal}><mark>{passage.text}</mark></p>{/key}
  {#each passage.after as text, position (position)}<p class="muted" dir="auto">{text}</p>{/each}
</div>

<style>
  div {
    position: relative;
    flex: 1;
    padding: var(--space-4);
    overflow: auto;
    outline-offset: -2px;
    line-height: 1.6;
  }

  p {
    padding: var(--space-3) var(--space-4);
    border-inline-start: 3px solid transparent;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
    word-spacing: 0.1em;
  }

  .cited {
    border-color: var(--highlight-edge);
    background: var(--highlight);
    font-size: var(--text-reading);
  }

  mark {
    background: none;
    color: inherit;
  }
</style>
