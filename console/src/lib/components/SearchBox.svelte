<script lang="ts">
  import { onDestroy } from 'svelte';
  import Icon from './Icon.svelte';

  let { label, onsearch }: { label: string; onsearch: (text: string) => void } = $props();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function searchSoon(text: string) {
    clearTimeout(timer);
    timer = setTimeout(() => onsearch(text.trim()), 200);
  }

  onDestroy(() => clearTimeout(timer));
</script>

<div>
  <span class="muted"><Icon name="search" /></span>
  <input
    type="search"
    class="input"
    autocomplete="off"
    maxlength="200"
    aria-label={label}
    placeholder={label}
    oninput={(event) => searchSoon(event.currentTarget.value)}
  />
</div>

<style>
  div {
    position: relative;
    flex: 1 1 14rem;
    max-inline-size: 22rem;
  }

  span {
    position: absolute;
    inset-block: 0;
    inset-inline-start: 0.625rem;
    display: flex;
    align-items: center;
    pointer-events: none;
  }

  input {
    padding-inline-start: 2rem;
  }
</style>
