<script lang="ts">
  import { Task } from '$lib/api/task.svelte';
  import { m } from '$lib/messages';
  import { type Snippet, tick } from 'svelte';
  import { SvelteSet } from 'svelte/reactivity';
  import ErrorNotice from './ErrorNotice.svelte';
  import { setForm } from './form';

  interface Props {
    submit: () => Promise<unknown>;
    submitLabel: string;
    danger?: boolean;
    cancel?: () => void;
    cancelLabel?: string;
    children: Snippet;
  }

  let { submit, submitLabel, danger = false, cancel, cancelLabel = m.common.cancel, children }: Props = $props();

  const task = new Task();
  const names = new SvelteSet<string>();
  setForm({
    names,
    get error() {
      return task.error;
    },
  });

  const shownByFields = $derived.by(() => {
    const invalid = Object.keys(task.error?.fields ?? {});
    return invalid.length > 0 && invalid.every((name) => names.has(name));
  });

  async function onsubmit(event: SubmitEvent & { currentTarget: HTMLFormElement }) {
    event.preventDefault();
    const form = event.currentTarget;
    if (await task.run(submit)) return;
    await tick();
    form.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
  }
</script>

<form class="stack" method="post" {onsubmit}>
  {@render children()}
  {#if task.error}
    <ErrorNotice error={shownByFields ? { message: m.errors.checkFields, traceId: task.error.traceId } : task.error} />
  {/if}
  <div class={['cluster', { alone: !cancel }]}>
    {#if cancel}<button type="button" class="button" onclick={cancel}>{cancelLabel}</button>{/if}
    <button class={['button', danger ? 'danger' : 'primary']} aria-disabled={task.pending}>{submitLabel}</button>
  </div>
</form>

<style>
  .cluster {
    justify-content: end;
    margin-block-start: var(--space-1);
  }

  .alone button {
    flex: 1;
  }
</style>
