<script lang="ts">
  import type { Passage } from '$lib/api/types';
  import ErrorNotice from '$lib/components/ErrorNotice.svelte';
  import Loading from '$lib/components/Loading.svelte';
  import { m } from '$lib/messages';
  import type { PDFDocumentProxy, PDFPageProxy } from 'pdfjs-dist';
  import { tick, untrack } from 'svelte';
  import { centreOf, zoomFor } from './framing';
  import { openPdf } from './pdf';
  import PdfPage from './PdfPage.svelte';
  import PdfToolbar from './PdfToolbar.svelte';

  let { url, passage, retry }: { url: string; passage: Passage; retry: () => void } = $props();

  const MARGIN = 12;
  let pdf = $state.raw<PDFDocumentProxy>();
  let page = $state.raw<PDFPageProxy>();
  let number = $state(1);
  let zoom = $state(1);
  let failed = $state(false);
  /** Null once the viewer has closed, which may be while a page loads. */
  let view: HTMLElement;
  let viewWidth = $state(0);

  const fitWidth = $derived(Math.max(viewWidth - 2 * MARGIN, 100));
  const boxesOn = (wanted: number) => passage.boxes.filter((box) => box.page === wanted);
  const continues = $derived(boxesOn(number).length > 0 && boxesOn(number + 1).length > 0);

  $effect(() => {
    const loading = openPdf(url);
    loading.promise.then(
      (opened) => (pdf = opened),
      () => (failed = !loading.destroyed),
    );
    return () => void loading.destroy();
  });

  $effect(() => {
    if (pdf && passage) untrack(showPassage);
  });

  function showPassage() {
    void turnTo(passage.page ?? 1, true);
  }

  async function turnTo(wanted: number, frame = false) {
    number = wanted;
    const loaded = await pdf?.getPage(wanted).catch(() => void (failed = true));
    if (!loaded || !view || number !== wanted) return;
    page = loaded;
    if (frame) zoom = zoomFor(boxesOn(wanted), loaded.getViewport({ scale: 1 }).width, fitWidth);
    await tick();
    if (view) centre(centreOf(boxesOn(wanted), view.clientHeight / view.scrollHeight));
  }

  async function zoomTo(wanted: number) {
    const x = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    const y = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
    zoom = wanted;
    await tick();
    centre({ x, y });
  }

  function centre({ x, y }: { x: number; y: number }) {
    view.scrollTo(
      MARGIN + x * (view.scrollWidth - 2 * MARGIN) - view.clientWidth / 2,
      MARGIN + y * (view.scrollHeight - 2 * MARGIN) - view.clientHeight / 2,
    );
  }
</script>

{#if pdf && !failed}
  <PdfToolbar {number} pages={pdf.numPages} {zoom} onturn={turnTo} onzoom={zoomTo} onreturn={showPassage} />
{/if}
<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div
  class="view"
  role="region"
  tabindex="0"
  aria-label={m.source.page(number)}
  bind:this={view}
  bind:clientWidth={viewWidth}
>
  <div class="margin" style:padding="{MARGIN}px">
    {#if failed}
      <ErrorNotice error={{ message: m.source.unreadable }} {retry} />
    {:else if page}
      {#key page}
        <PdfPage
          {page}
          width={Math.floor(fitWidth * zoom)}
          boxes={boxesOn(page.pageNumber)}
          onerror={() => (failed = true)}
        />
      {/key}
    {:else}
      <Loading />
    {/if}
  </div>
</div>
{#if continues}
  <button class="continues small" onclick={() => turnTo(number + 1, true)}>{m.source.continues(number + 1)}</button>
{/if}

<style>
  .view {
    flex: 1;
    min-block-size: 0;
    overflow: auto scroll;
    outline-offset: -2px;
    background: var(--surface-sunken);
    direction: ltr;
  }

  .margin {
    min-inline-size: fit-content;
  }

  .continues {
    padding: var(--space-2);
    outline-offset: -2px;
    background: var(--highlight);
    font-weight: 500;
    text-align: center;
    text-decoration: underline;
  }
</style>
