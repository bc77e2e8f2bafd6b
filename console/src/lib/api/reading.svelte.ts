import { type ApiError, asApiError } from './errors';
import { poll } from './poll';

/** One value read from the server. A failed read keeps the last value, and only the latest request counts. */
export class Reading<Value> {
  value = $state.raw<Value>();
  error = $state<ApiError>();
  #latest = 0;
  readonly #read: () => Promise<Value>;

  constructor(read: () => Promise<Value>) {
    this.#read = read;
  }

  refresh = async (): Promise<void> => {
    const turn = ++this.#latest;
    const result = await this.#read().then((value) => ({ value }), asApiError);
    if (turn !== this.#latest) return;
    this.error = result instanceof Error ? result : undefined;
    if (!(result instanceof Error)) this.value = result.value;
  };

  /** Reads now and keeps reading, more often while `isBusy`, until the returned function is called. */
  follow(isBusy: (value: Value) => boolean): () => void {
    void this.refresh();
    return poll(this.refresh, () => !this.error && this.value !== undefined && isBusy(this.value));
  }
}
