<script lang="ts">
  import IconButton from '$lib/components/IconButton.svelte';
  import { m } from '$lib/messages';
  import { formatPercent } from '$lib/messages/format';
  import { ZOOM } from './framing';

  interface Props {
    number: number;
    pages: number;
    zoom: number;
    onturn: (number: number) => void;
    onzoom: (zoom: number) => void;
    onreturn: () => void;
  }

  let { number, pages, zoom, onturn, onzoom, onreturn }: Props = $props();

  function turn(wanted: number): number {
    const page = Math.min(Math.max(Math.round(wanted) || number, 1), pages);
    if (page !== number) onturn(page);
    return page;
  }

  const zoomBy = (factor: number) => onzoom(Math.min(Math.max(zoom * factor, ZOOM.least), ZOOM.most));
</script>

<div class="toolbar small">
  <IconButton
    icon="previous"
    label={m.source.previousPage}
    aria-disabled={number <= 1}
    onclick={() => turn(number - 1)}
  />
  <input
    class="input"
    inputmode="numeric"
    autocomplete="off"
    aria-label={m.source.pageNumber}
    value={number}
    onchange={({ currentTarget }) => (currentTarget.value = String(turn(Number(currentTarget.value))))}
  />
  <span class="muted">{m.source.ofPages(pages)}</span>
  <IconButton icon="next" label={m.source.nextPage} aria-disabled={number >= pages} onclick={() => turn(number + 1)} />
  <span class="gap"></span>
  <IconButton icon="target" label={m.source.toPassage} onclick={onreturn} />
  <IconButton
    icon="minus"
    label={m.source.zoomOut}
    aria-disabled={zoom <= ZOOM.least}
    onclick={() => zoomBy(1 / ZOOM.step)}
  />
  <button class="button quiet small" title={m.source.fitWidth} onclick={() => onzoom(1)}>
    {formatPercent(zoom)}<span class="visually-hidden">{m.source.fitWidth}</span>
  </button>
  <IconButton icon="plus" label={m.source.zoomIn} aria-disabled={zoom >= ZOOM.most} onclick={() => zoomBy(ZOOM.step)} />
</div>

<style>
  .toolbar {
    --control: var(--control-small);
    display: flex;
    align-items: center;
    gap: 2px;
    padding: var(--space-1) var(--space-2);
    border-block-end: 1px solid var(--border);
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }

  input {
    inline-size: 2.75rem;
    margin-inline-end: var(--space-1);
    padding: 0;
    text-align: center;
  }

  .gap {
    flex: 1;
  }
</style>
