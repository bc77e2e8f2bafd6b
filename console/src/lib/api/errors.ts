import { m } from '$lib/messages';
import type { Failure } from './types';

type Code = Failure['error']['code'] | 'UNREACHABLE';

export type ShownError = App.Error;

/** A failure that can be shown as it is. */
export class ApiError extends Error {
  override name = 'ApiError';

  constructor(
    readonly code: Code,
    message: string,
    readonly traceId?: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }

  /** What the server said of each invalid field, by its path in the request. */
  get fields(): Partial<Record<string, string>> {
    return this.details.fields ?? {};
  }
}

export const unreachable = (details = {}) => new ApiError('UNREACHABLE', m.errors.unreachable, undefined, details);

/** A proxy may answer in Wardbook's place, so the body need not be an envelope. */
export function errorFromReply(body: unknown, status: number): ApiError {
  if (!isFailure(body)) return new ApiError(status === 413 ? 'TOO_LARGE' : 'UNREACHABLE', m.errors.badReply(status));
  return new ApiError(body.error.code, body.error.message, body.trace_id, body.error.details);
}

export function asApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  console.error(error);
  return new ApiError('INTERNAL_ERROR', m.errors.unexpected);
}

export function meansSignedOut(code: unknown): boolean {
  return code === 'AUTH_REQUIRED' || code === 'AUTH_FAILED' || code === 'TOKEN_EXPIRED' || code === 'TOKEN_REVOKED';
}

function isFailure(body: unknown): body is Failure {
  return typeof body === 'object' && body !== null && 'trace_id' in body && 'error' in body && body.error !== null;
}
