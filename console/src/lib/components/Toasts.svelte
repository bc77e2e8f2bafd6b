<script lang="ts" module>
  let current = $state('');
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** Confirms an action in passing. Anything that needs a response belongs in a notice. */
  export function toast(text: string): void {
    current = text;
    clearTimeout(timer);
    timer = setTimeout(() => (current = ''), 4000);
  }
</script>

<div role="status">
  {#if current}<p>{current}</p>{/if}
</div>

<style>
  div {
    position: fixed;
    z-index: 10;
    inset-block-end: var(--space-6);
    inset-inline: var(--space-4);
    display: flex;
    justify-content: center;
    pointer-events: none;
  }

  p {
    padding: var(--space-2) var(--space-4);
    border-radius: var(--radius);
    background: var(--text);
    box-shadow: var(--shadow-raised);
    color: var(--surface);
  }
</style>
