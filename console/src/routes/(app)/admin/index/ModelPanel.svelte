<script lang="ts">
  import type { Data } from '$lib/api/types';
  import Notice from '$lib/components/Notice.svelte';
  import Progress from '$lib/components/Progress.svelte';
  import { installation } from '$lib/installation.svelte';
  import { m } from '$lib/messages';
  import Panel from './Panel.svelte';

  let { models }: { models: Data<'/api/admin/embedding-model'> } = $props();
  const { serving, next } = $derived(models);
  const search = $derived(installation.status?.search);
</script>

<Panel title={m.index.model}>
  {#if search?.state === 'unavailable'}
    <Notice tone="warning"><strong>{m.index.modelUnavailable}</strong> {search.reason}</Notice>
  {/if}
  <dl>
    <dt>{next ? m.index.serving : m.index.modelName}</dt>
    <dd><code dir="ltr">{serving}</code></dd>
    {#if next}
      <dt>{m.index.next}</dt>
      <dd>
        <code dir="ltr">{next.id}</code>
        <Progress value={next.progress} text={m.index.embeddedAgain} />
      </dd>
    {/if}
  </dl>
  {#if next?.problem}
    <Notice tone="danger"><strong>{m.index.changeStuck}</strong> {next.problem}</Notice>
  {:else}
    <p class="muted small">{next ? m.index.changeLead : m.index.howToChange}</p>
  {/if}
</Panel>
