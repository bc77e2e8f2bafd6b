import { type ApiError, asApiError } from './errors';

interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** A list that the server pages. Only the latest request counts, so a slow reply cannot undo a newer one. */
export class PagedList<Item> {
  items = $state<Item[]>([]);
  nextCursor = $state<string | null>(null);
  loaded = $state(false);
  loadingMore = $state(false);
  error = $state<ApiError>();
  #latest = 0;
  readonly #fetchPage: (cursor?: string) => Promise<Page<Item>>;

  constructor(fetchPage: (cursor?: string) => Promise<Page<Item>>) {
    this.#fetchPage = fetchPage;
  }

  /** Loads the first page. Inside an effect, it runs again when a filter that `fetchPage` reads changes. */
  load = () => this.#show(this.#fetchPage());

  /** Loads again as many items as are shown, and the page that `more` is waiting for, since this overtakes it. */
  refresh = () => this.#show(this.#fetchAtLeast(this.items.length + Number(this.loadingMore)));

  more = async () => {
    if (this.loadingMore) return;
    this.loadingMore = true;
    await this.#show(
      this.#fetchPage(this.nextCursor ?? undefined).then((page) => ({
        ...page,
        items: [...this.items, ...page.items],
      })),
    );
  };

  async #fetchAtLeast(total: number): Promise<Page<Item>> {
    let { items, nextCursor } = await this.#fetchPage();
    while (nextCursor && items.length < total) {
      const page = await this.#fetchPage(nextCursor);
      items = [...items, ...page.items];
      nextCursor = page.nextCursor;
    }
    return { items, nextCursor };
  }

  async #show(request: Promise<Page<Item>>): Promise<void> {
    const turn = ++this.#latest;
    const result = await request.catch(asApiError);
    if (turn !== this.#latest) return;
    this.loadingMore = false;
    if (result instanceof Error) {
      this.error = result;
      return;
    }
    this.items = result.items;
    this.nextCursor = result.nextCursor;
    this.loaded = true;
    this.error = undefined;
  }
}
