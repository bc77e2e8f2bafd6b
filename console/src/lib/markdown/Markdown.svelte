<script lang="ts">
  import type { Citation } from '$lib/api/types';
  import { m } from '$lib/messages';
  import { titleOf } from '$lib/sources/reference';
  import { renderMarkdown } from './render';

  interface Props {
    text: string;
    citations: Citation[];
    /** The number of the citation whose source is open. */
    opened?: number;
    oncite: (number: number) => void;
  }

  let { text, citations, opened, oncite }: Props = $props();

  /** Unseen, but selected with the text: pasted bare, a citation's number would read as part of a dose. */
  const bracket = (textContent: string) => Object.assign(document.createElement('span'), { textContent });

  function blocks(): Element[] {
    const fragment = renderMarkdown(text);
    for (const button of fragment.querySelectorAll('button')) {
      const number = Number(button.textContent);
      const citation = citations[number - 1];
      if (citation) {
        button.value = String(number);
        button.ariaLabel = button.title = m.chat.citation(number, titleOf(citation));
        button.classList.toggle('reference', Boolean(citation.referenceLibrary));
        button.prepend(bracket('['));
        button.append(bracket(']'));
      } else button.replaceWith(`[${button.textContent}]`);
    }
    // A wide table or code block scrolls, so the keyboard has to reach it.
    for (const block of fragment.querySelectorAll<HTMLElement>('table, pre')) block.tabIndex = 0;
    return [...fragment.children];
  }

  /** As each block was made: marking the open citation must not count as a change. */
  const made = new WeakMap<Element, string>();

  /** Replaces only the blocks that changed, so that focus and selection survive while the text streams. */
  function render(container: HTMLElement) {
    const fresh = blocks();
    for (const stale of [...container.children].slice(fresh.length)) stale.remove();
    fresh.forEach((block, position) => {
      const shown = container.children[position];
      made.set(block, block.outerHTML);
      if (!shown) container.append(block);
      else if (made.get(shown) !== block.outerHTML) shown.replaceWith(block);
    });
  }

  function markOpened(container: HTMLElement) {
    if (opened === undefined || !text) return;
    const buttons = container.querySelectorAll(`button[value="${opened}"]`);
    for (const button of buttons) button.ariaCurrent = 'true';
    return () => buttons.forEach((button) => (button.ariaCurrent = null));
  }

  function onclick({ target }: MouseEvent) {
    if (target instanceof HTMLButtonElement) oncite(Number(target.value));
  }
</script>

<div class="markdown" role="presentation" dir="auto" {onclick} {@attach render} {@attach markOpened}></div>

<style>
  .markdown {
    font-size: var(--text-reading);
    line-height: 1.6;
    overflow-wrap: anywhere;
    /* So that "2 5-mg tablets" cannot be read as 25. */
    word-spacing: 0.1em;
  }

  .markdown :global {
    :is(p, ul, ol, blockquote, table, pre, h3, hr) {
      margin: 0;
    }

    > * + :is(p, ul, ol, blockquote, table, pre, h3, hr),
    :is(li, blockquote) > p + p {
      margin-block-start: var(--space-3);
    }

    > :is(p, h3) + :is(ul, ol),
    li + li {
      margin-block-start: var(--space-1);
    }

    :is(ul, ol) {
      padding-inline-start: var(--space-5);
    }

    blockquote {
      padding-inline-start: var(--space-3);
      border-inline-start: 2px solid var(--border);
    }

    hr {
      border: 0;
      border-block-start: 1px solid var(--border);
    }

    pre {
      padding: var(--space-3);
      overflow-x: auto;
      border-radius: var(--radius);
      background: var(--surface-sunken);
    }

    table {
      display: block;
      overflow-x: auto;
      border-collapse: collapse;
      font-size: var(--text-md);
      overflow-wrap: normal;
    }

    :is(th, td) {
      padding: var(--space-1) var(--space-3);
      border: 1px solid var(--border);
      vertical-align: top;
    }

    th {
      background: var(--canvas);
      font-weight: 600;
    }

    th:not([align]) {
      text-align: start;
    }

    button {
      min-inline-size: 1.375rem;
      margin-inline: 0.125rem;
      padding-inline: var(--space-1);
      border: 1px solid color-mix(in srgb, var(--accent) 35%, transparent);
      border-radius: var(--radius);
      background: var(--accent-soft);
      color: var(--accent);
      font-size: var(--text-xs);
      font-weight: 600;
      line-height: 1.125rem;
      text-align: center;
      vertical-align: 0.1em;
    }

    .reference {
      border-color: var(--border-strong);
      background: none;
      color: var(--text);
    }

    button span {
      font-size: 0;
      line-height: 0;
      pointer-events: none;
    }

    button:is(:hover, [aria-current]) {
      background: var(--accent);
      color: var(--on-accent);
    }
  }
</style>
