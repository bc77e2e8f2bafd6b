<script lang="ts">
  import Icon from '$lib/components/Icon.svelte';
  import { m } from '$lib/messages';

  /** Takes files, and the files inside folders, dropped anywhere in the window. */
  let { onfiles }: { onfiles: (files: File[]) => void } = $props();

  // Entering a child element fires before leaving its parent.
  let depth = $state(0);

  const carriesFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files');

  async function filesIn(entry: FileSystemEntry): Promise<File[]> {
    if (entry.name.startsWith('.')) return [];
    if (entry.isFile)
      return [await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const files: File[] = [];
    for (;;) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0) return files;
      for (const child of batch) files.push(...(await filesIn(child)));
    }
  }

  async function ondrop(event: DragEvent) {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    depth = 0;
    const dropped = [...(event.dataTransfer?.items ?? [])].map((item) => {
      const entry = item.webkitGetAsEntry();
      const itself = [item.getAsFile() ?? []].flat();
      // Uploading a folder that cannot be read fails, and so gets listed instead of vanishing.
      return entry?.isDirectory ? filesIn(entry).catch(() => itself) : itself;
    });
    onfiles((await Promise.all(dropped)).flat());
  }
</script>

<svelte:window
  ondragenter={(event) => carriesFiles(event) && depth++}
  ondragleave={() => (depth = Math.max(depth - 1, 0))}
  ondragover={(event) => carriesFiles(event) && event.preventDefault()}
  {ondrop}
/>

{#if depth > 0}<div><Icon name="upload" size={32} />{m.library.drop}</div>{/if}

<style>
  div {
    position: fixed;
    z-index: 5;
    inset: var(--space-3);
    display: grid;
    place-content: center;
    justify-items: center;
    gap: var(--space-2);
    border: 2px dashed var(--accent);
    border-radius: var(--radius-large);
    background: color-mix(in srgb, var(--accent-soft) 94%, transparent);
    color: var(--accent);
    font-size: var(--text-lg);
    font-weight: 600;
    pointer-events: none;
  }
</style>
