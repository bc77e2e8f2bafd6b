import { messageOf } from '../../../platform/errors.js';
import { IndexUnavailable } from '../backend.js';

/** Qdrant answered, with an error. */
export class Refusal extends IndexUnavailable {
  constructor(
    readonly status: number,
    readonly said: string,
  ) {
    super(`Qdrant answered ${status}: ${said}`);
  }
}

export const isRefusal = (error: unknown, ...statuses: number[]): error is Refusal =>
  error instanceof Refusal && statuses.includes(error.status);

/** The collection, shard key or point does not exist. For a shard key, a read says so with a 400. */
export const isAbsent = (error: unknown) =>
  isRefusal(error, 400, 404) && (error.status === 404 || /^Bad request: Shard key .* not found/.test(error.said));

export function unlessAbsent<T>(request: Promise<T>): Promise<T | null> {
  return request.catch((error: unknown) => (isAbsent(error) ? null : Promise.reject(error)));
}

/** For what another replica may have created a moment earlier. */
export async function unlessPresent(request: Promise<unknown>): Promise<void> {
  await request.catch((error: unknown) => {
    if (!isRefusal(error, 400, 409) || !error.said.includes('already exists')) throw error;
  });
}

/** The same request may well succeed at once. 408 is Qdrant's word for a connection that was slow to speak. */
export const isPassing = ({ status }: Refusal) => status >= 500 || status === 408;

export function explain(error: unknown): IndexUnavailable {
  if (error instanceof IndexUnavailable) return error;
  const { status, data, cause } = error as { status?: number; data?: { status?: { error?: string } }; cause?: unknown };
  if (status === undefined) return new IndexUnavailable(`Qdrant cannot be reached: ${messageOf(cause ?? error)}`);
  return new Refusal(status, (data?.status?.error ?? (typeof data === 'string' ? data : '')).slice(0, 500));
}
