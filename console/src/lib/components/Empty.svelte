<script lang="ts">
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';
  import type { IconName } from './icons';

  let { icon, title, children }: { icon: IconName; title: string; children?: Snippet } = $props();
</script>

<div class="muted">
  <Icon name={icon} size={28} />
  <h2>{title}</h2>
  {@render children?.()}
</div>

<style>
  div {
    display: grid;
    justify-items: center;
    gap: var(--space-2);
    max-inline-size: 30rem;
    margin-inline: auto;
    padding: var(--space-6) var(--space-4);
    text-align: center;
  }

  h2 {
    color: var(--text);
    font-size: var(--text-reading);
  }
</style>
