import { ApiError, asApiError } from '$lib/api/errors';
import type { LibraryDocument } from '$lib/api/types';
import { uploadDocument } from '$lib/api/upload';
import { toast } from '$lib/components/Toasts.svelte';
import { installation } from '$lib/installation.svelte';
import { m } from '$lib/messages';
import { formatBytes } from '$lib/messages/format';

const AT_ONCE = 2;

export interface Upload {
  file: File;
  replaces?: Pick<LibraryDocument, 'id' | 'title'>;
  state: 'waiting' | 'sending' | 'failed';
  progress: number;
  error?: ApiError;
  controller: AbortController;
}

/** Files on their way to the server. One that fails stays listed with its cause, and holds up no other. */
export class UploadQueue {
  items = $state<Upload[]>([]);
  /** Set by the library's page while it is open. */
  onuploaded?: () => Promise<unknown>;
  readonly #referenceId?: string;
  readonly #askBeforeLeaving = (event: Event) => event.preventDefault();

  constructor(referenceId?: string) {
    this.#referenceId = referenceId;
  }

  add(files: File[], replaces?: Upload['replaces']): void {
    for (const file of files)
      this.items.push({ file, replaces, state: 'waiting', progress: 0, controller: new AbortController() });
    this.#advance();
  }

  retry(upload: Upload): void {
    this.remove(upload);
    this.add([upload.file], upload.replaces);
  }

  remove(upload: Upload): void {
    upload.controller.abort();
    this.items = this.items.filter((item) => item !== upload);
  }

  #advance(): void {
    const free = AT_ONCE - this.items.filter(({ state }) => state === 'sending').length;
    for (const upload of this.items.filter(({ state }) => state === 'waiting').slice(0, free)) void this.#send(upload);
    if (this.items.some(({ state }) => state !== 'failed')) addEventListener('beforeunload', this.#askBeforeLeaving);
    else removeEventListener('beforeunload', this.#askBeforeLeaving);
  }

  async #send(upload: Upload): Promise<void> {
    const { file, replaces, controller } = upload;
    upload.state = 'sending';
    try {
      await refuseIfTooLarge(file);
      await uploadDocument({
        file,
        referenceId: this.#referenceId,
        replaces: replaces?.id,
        signal: controller.signal,
        onprogress: (fraction) => (upload.progress = fraction),
      });
      if (this.onuploaded) await this.onuploaded();
      else toast(m.library.uploaded(file.name));
      this.remove(upload);
    } catch (error) {
      upload.state = 'failed';
      upload.error = asApiError(error);
    }
    this.#advance();
  }
}

/** Spares the wait for the server's own refusal. */
async function refuseIfTooLarge({ size }: File): Promise<void> {
  const limit = installation.status?.limits.fileBytes ?? Infinity;
  if (size > limit) throw new ApiError('TOO_LARGE', m.library.tooLarge(formatBytes(size), formatBytes(limit)));
}

const queues: Record<string, UploadQueue> = {};

/** A queue outlives its library's page, so that uploads go on while the curator looks elsewhere. */
export const uploadsTo = (referenceId?: string) => (queues[referenceId ?? 'own'] ??= new UploadQueue(referenceId));
