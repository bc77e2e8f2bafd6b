<script lang="ts">
  import Logo from '$lib/components/Logo.svelte';
  import PageTitle from '$lib/components/PageTitle.svelte';
  import { m } from '$lib/messages';
  import type { Snippet } from 'svelte';

  let { title, lead, children }: { title: string; lead?: string; children: Snippet } = $props();
</script>

<PageTitle name={title} />
<main>
  <p class="brand cluster"><Logo size={32} />{m.common.product}</p>
  <div class="card stack">
    <div>
      <h1>{title}</h1>
      {#if lead}<p class="lead muted">{lead}</p>{/if}
    </div>
    {@render children()}
  </div>
</main>

<style>
  main {
    --control: 2.5rem;
    max-inline-size: 27rem;
    margin-inline: auto;
    padding: clamp(var(--space-5), 12vh, 8rem) var(--space-4) var(--space-6);
  }

  .brand {
    justify-content: center;
    margin-block-end: var(--space-5);
    font-size: var(--text-xl);
    font-weight: 600;
  }

  .card {
    padding: clamp(var(--space-4), 6vw, 2rem);
    box-shadow: var(--shadow);
  }

  .lead {
    margin-block-start: var(--space-1);
  }
</style>
