import { type ApiError, asApiError } from './errors';

/** The state of something that the user set off, such as saving a form. It runs once at a time. */
export class Task {
  pending = $state(false);
  error = $state<ApiError>();

  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.pending) return false;
    this.pending = true;
    this.error = undefined;
    try {
      await work();
      return true;
    } catch (error) {
      this.error = asApiError(error);
      return false;
    } finally {
      this.pending = false;
    }
  }
}
