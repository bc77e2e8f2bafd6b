<script lang="ts">
  import { type IconName, ICONS } from './icons';

  let { name, size = 16 }: { name: IconName; size?: number } = $props();
</script>

<svg
  viewBox="0 0 20 20"
  width={size}
  height={size}
  aria-hidden="true"
  class={{ directed: name === 'next' || name === 'previous' }}
>
  <path d={ICONS[name]} />
</svg>

<style>
  svg {
    flex: none;
    fill: none;
    stroke: currentColor;
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 1.6;
  }

  :global([dir='rtl']) .directed {
    scale: -1 1;
  }
</style>
