<script lang="ts">
  import { formatPercent } from '$lib/messages/format';

  /** `label` names the bar for a screen reader, where `text` alone would not say whose it is. */
  let { value, text, label = text }: { value: number; text: string; label?: string } = $props();
</script>

<div>
  <p class="small">{text} <span class="muted">{formatPercent(value)}</span></p>
  <progress {value} aria-label={label}></progress>
</div>

<style>
  div {
    display: grid;
    gap: 2px;
    font-variant-numeric: tabular-nums;
  }
</style>
