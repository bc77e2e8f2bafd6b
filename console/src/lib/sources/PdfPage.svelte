<script lang="ts">
  import type { Passage } from '$lib/api/types';
  import type { PDFPageProxy } from 'pdfjs-dist';
  import { RenderingCancelledException, TextLayer } from './pdf';

  interface Props {
    page: PDFPageProxy;
    width: number;
    boxes: Passage['boxes'];
    onerror: () => void;
  }

  let { page, width, boxes, onerror }: Props = $props();

  /** Phones refuse a larger canvas. */
  const MAX_PIXELS = 16_000_000;

  const viewport = $derived(page.getViewport({ scale: width / page.getViewport({ scale: 1 }).width }));
  let drawn = $state(false);

  /** Draws off screen, so that the earlier picture stays while zooming. */
  function draw(holder: HTMLElement) {
    const wanted = Math.max(devicePixelRatio, 2);
    const density = Math.min(wanted, Math.sqrt(MAX_PIXELS / (viewport.width * viewport.height)));
    const canvas = document.createElement('canvas');
    canvas.width = Math.round(viewport.width * density);
    canvas.height = Math.round(viewport.height * density);
    const task = page.render({ canvas, viewport, transform: [density, 0, 0, density, 0, 0] });
    task.promise.then(
      () => {
        holder.replaceChildren(canvas);
        drawn = true;
      },
      (error: unknown) => error instanceof RenderingCancelledException || onerror(),
    );
    return () => task.cancel();
  }

  /** Invisible text over the picture, for selecting, finding and screen readers. The page reads without it. */
  function overlayText(container: HTMLElement) {
    container.replaceChildren();
    const layer = new TextLayer({ textContentSource: page.streamTextContent(), container, viewport });
    layer.render().catch(() => undefined);
    return () => layer.cancel();
  }
</script>

<div
  class="sheet"
  aria-busy={!drawn}
  style:width="{viewport.width}px"
  style:height="{viewport.height}px"
  style:--total-scale-factor={viewport.scale * viewport.userUnit}
>
  <div class="picture" {@attach draw}></div>
  {#each boxes as box (box)}
    <mark
      style:left="{box.x * 100}%"
      style:top="{box.y * 100}%"
      style:width="{box.width * 100}%"
      style:height="{box.height * 100}%"
      hidden={!drawn}
    ></mark>
  {/each}
  <div class="text" {@attach overlayText}></div>
</div>

<style>
  /* A printed page keeps its own left and right, whatever the console's language. */
  .sheet {
    --scale-round-x: 1px;
    --scale-round-y: 1px;
    position: relative;
    margin-inline: auto;
    background: var(--paper);
    box-shadow: 0 1px 4px #00000033;
    direction: ltr;
    forced-color-adjust: none;
    isolation: isolate;
  }

  .picture,
  .picture :global(canvas) {
    display: block;
    inline-size: 100%;
    block-size: 100%;
  }

  mark {
    position: absolute;
    background: var(--highlight-on-paper);
    box-shadow: 0 0 0 1.5px var(--highlight-on-paper);
    mix-blend-mode: darken;
  }

  /* PDF.js positions the text through these properties. */
  .text {
    --min-font-size: 1;
    position: absolute;
    inset: 0;
    overflow: clip;
    line-height: 1;
    text-size-adjust: none;
    transform-origin: 0 0;
  }

  .text :global(:is(span, br)) {
    --font-height: 0;
    --scale-x: 1;
    --rotate: 0deg;
    position: absolute;
    color: transparent;
    font-size: calc(var(--total-scale-factor) * var(--min-font-size) * var(--font-height));
    white-space: pre;
    transform: rotate(var(--rotate)) scaleX(var(--scale-x)) scale(calc(1 / var(--min-font-size)));
    transform-origin: 0 0;
  }

  .text :global(::selection) {
    background: #0b6b6b40;
    color: transparent;
  }

  .text:global([data-main-rotation='90']) {
    transform: rotate(90deg) translateY(-100%);
  }

  .text:global([data-main-rotation='180']) {
    transform: rotate(180deg) translate(-100%, -100%);
  }

  .text:global([data-main-rotation='270']) {
    transform: rotate(270deg) translateX(-100%);
  }

  :global(.hiddenCanvasElement) {
    display: none;
  }
</style>
