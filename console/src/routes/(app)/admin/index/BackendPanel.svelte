<script lang="ts">
  import { resolve } from '$app/paths';
  import type { IndexStatus } from '$lib/api/types';
  import Badge from '$lib/components/Badge.svelte';
  import Notice from '$lib/components/Notice.svelte';
  import { m } from '$lib/messages';
  import Panel from './Panel.svelte';

  let { index }: { index: IndexStatus } = $props();
</script>

{#snippet health(up: boolean)}
  <Badge tone={up ? 'accent' : 'danger'} text={up ? m.index.reachable : m.index.unreachable} />
{/snippet}

<Panel title={m.index.backends[index.backend]}>
  {#snippet badge()}
    {#if index.backend === 'qdrant'}{@render health(index.reachable)}{/if}
  {/snippet}
  {#if index.backend === 'embedded'}
    <p>{m.index.embedded}</p>
    <p class="muted">{m.index.connect}</p>
    <p><a href={resolve('/admin/tenants')}>{m.index.toHospitals}</a></p>
  {:else}
    {#if !index.reachable}
      <Notice tone="danger">
        <p><strong>{m.index.meanwhile}</strong></p>
        <p>{index.problem}</p>
      </Notice>
    {/if}
    <dl>
      {#if index.version}
        <dt>{m.index.version}</dt>
        <dd>{index.version}</dd>
      {/if}
      {#if index.clusterMode !== null}
        <dt>{m.index.clusterMode}</dt>
        <dd>{index.clusterMode ? m.index.on : m.index.off}</dd>
      {/if}
      {#if index.access}
        <dt>{m.index.access}</dt>
        <dd>{m.index.accesses[index.access]}</dd>
      {/if}
      <dt>{m.index.peers}</dt>
      {#each index.peers as { url, problem }, position (position)}
        <dd>
          <code dir="ltr">{url}</code>
          {#if index.peers.length > 1}{@render health(index.reachable && !problem)}{/if}
          {#if problem && problem !== index.problem}<p class="muted small">{problem}</p>{/if}
        </dd>
      {/each}
    </dl>
  {/if}
</Panel>
