<script lang="ts">
  import type { Body, LibraryDocument } from '$lib/api/types';
  import Field from '$lib/components/Field.svelte';
  import FormDialog from '$lib/components/FormDialog.svelte';
  import { m } from '$lib/messages';
  import { untrack } from 'svelte';

  interface Props {
    document: LibraryDocument;
    save: (body: Body<'/api/admin/knowledge/documents/{id}', 'patch'>) => Promise<void>;
    onclose: () => void;
  }

  let { document, save, onclose }: Props = $props();

  const form = $state(untrack(() => ({ ...document, tags: document.tags.join(', ') })));

  const submit = () =>
    save({
      title: form.title,
      sourceType: form.sourceType?.trim() || null,
      specialty: form.specialty?.trim() || null,
      year: form.year,
      tags: form.tags
        .split(',')
        .map((tag) => tag.trim())
        .filter(Boolean),
    });
</script>

<FormDialog title={m.library.editDetails} submitLabel={m.common.save} {submit} {onclose}>
  <Field name="title" label={m.library.fields.title} bind:value={form.title} />
  <Field
    name="sourceType"
    optional
    label={m.library.fields.sourceType}
    hint={m.library.sourceTypeHint}
    bind:value={form.sourceType}
  />
  <Field name="specialty" optional label={m.library.fields.specialty} bind:value={form.specialty} />
  <Field name="year" type="number" optional label={m.library.fields.year} bind:value={form.year} />
  <Field name="tags" optional label={m.library.fields.tags} hint={m.library.tagsHint} bind:value={form.tags} />
</FormDialog>
