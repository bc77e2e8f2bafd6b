import { APIConnectionError, APIError } from 'openai';
import { AppError } from '../../../platform/errors.js';

export const modelFailure = (what: string) => new AppError('LLM_ERROR', `The language model ${what}.`);

/** Never repeats the provider's own words, which may quote the prompt or the key. */
export function describeFailure(error: unknown): AppError {
  if (error instanceof AppError) return error;
  if (error instanceof APIConnectionError) return modelFailure('could not be reached');
  if (error instanceof SyntaxError) return modelFailure('sent a reply that could not be read');
  if (!(error instanceof APIError)) return modelFailure('broke off');
  const status = Number(error.status);
  if (!status) return modelFailure('reported an error');
  if (status === 401 || status === 403) return modelFailure(`refused Wardbook's key (HTTP ${status})`);
  if (status === 404) return modelFailure('was not found at the configured address and name (HTTP 404)');
  if (status === 429) return modelFailure('is busy or over its quota (HTTP 429)');
  if (status < 400) return modelFailure(`redirected the request, which is never followed (HTTP ${status})`);
  return modelFailure(`${status < 500 ? 'refused the request' : 'failed'} (HTTP ${status})`);
}

/** How long a busy provider asks us to wait, in milliseconds. */
export function retryAfter(error: unknown): number | null {
  if (!(error instanceof APIError) || (error.status !== 429 && error.status !== 503)) return null;
  const asked = (error.headers as Headers | undefined)?.get('retry-after');
  const wait = asked ? (/^[\d.]+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) : NaN;
  return Number.isNaN(wait) ? null : Math.max(0, wait);
}
