import { z } from 'zod';
import { isDatabaseAway } from './database/pool.js';
import { AppError, ErrorCode } from './errors.js';
import { currentTraceId, type Log } from './logging.js';

const stamp = { trace_id: z.string(), timestamp: z.iso.datetime() };

export const Failure = z
  .object({
    success: z.literal(false),
    data: z.null(),
    error: z.object({ code: ErrorCode, message: z.string(), details: z.record(z.string(), z.unknown()) }),
    ...stamp,
  })
  .meta({ id: 'Failure' });

export function successOf(data: z.ZodType) {
  return z.object({ success: z.literal(true), data, error: z.null(), ...stamp });
}

export function success(data: unknown) {
  return { success: true, data, error: null, trace_id: currentTraceId(), timestamp: new Date().toISOString() };
}

export function failure({ code, message, details }: AppError): z.infer<typeof Failure> {
  return { ...success(null), success: false, data: null, error: { code, message, details } };
}

/** Logs what was not meant for the caller, and gives what is. */
export function explain(err: unknown, log: Log): AppError {
  if (err instanceof AppError) return err;
  log.error({ err }, 'A call failed');
  return isDatabaseAway(err)
    ? new AppError('UNAVAILABLE', 'The database is not answering. Try again in a moment.')
    : new AppError('INTERNAL_ERROR', 'Something went wrong on the server. The trace id identifies it in the log.');
}
