import { api, unwrap } from '$lib/api/client';
import { listen } from '$lib/api/connection.svelte';
import { PagedList } from '$lib/api/paged-list.svelte';
import type { Data, LibraryDocument } from '$lib/api/types';

/** A bulk import changes hundreds of documents a second. */
const REFRESH_EVERY_MS = 1500;

/** The library's documents under the chosen filters, and their counts, kept current while indexing goes on. */
export class Catalogue {
  search = $state('');
  status = $state<LibraryDocument['indexingStatus']>();
  counts = $state<Data<'/api/admin/knowledge/status'>>();
  readonly documents = new PagedList((cursor) => {
    const query = { cursor, q: this.search || undefined, status: this.status };
    return unwrap(api.GET('/api/admin/knowledge/documents', { params: { query } }));
  });
  #timer?: ReturnType<typeof setTimeout>;

  refresh = async (): Promise<void> => {
    await Promise.all([this.documents.refresh(), this.#count()]);
  };

  /** Follows the server's events until the returned function is called. */
  follow(): () => void {
    void this.#count();
    const stop = listen({
      connect: () => this.#refreshSoon(),
      'library.removed': () => this.#refreshSoon(),
      'library.progress': ({ documentId, indexingStatus, progress }) => {
        const shown = this.documents.items.find(({ id }) => id === documentId);
        if (shown?.indexingStatus !== indexingStatus) this.#refreshSoon();
        if (shown) Object.assign(shown, { indexingStatus, progress });
      },
    });
    return () => {
      stop();
      clearTimeout(this.#timer);
    };
  }

  /** The list reports a failure; the counts only decorate its filters. */
  async #count(): Promise<void> {
    this.counts = await unwrap(api.GET('/api/admin/knowledge/status')).catch(() => undefined);
  }

  #refreshSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      void this.refresh();
    }, REFRESH_EVERY_MS);
  }
}
