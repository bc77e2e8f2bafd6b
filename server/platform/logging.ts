import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { type Logger, pino } from 'pino';
import { messageOf } from './errors.js';

export type Log = Logger;

const traces = new AsyncLocalStorage<string>();

/** Runs `work` under the caller's trace id if that is well formed, else under a new one. */
export function traced<T>(incoming: string | undefined, work: (traceId: string) => T): T {
  const traceId = incoming && /^[\w.:-]{1,128}$/.test(incoming) ? incoming : randomUUID();
  return traces.run(traceId, work, traceId);
}

export function currentTraceId(): string {
  return traces.getStore() ?? randomUUID();
}

/** One JSON object a line, on standard output. Log errors as `{ err }`. */
export function createLog(level: string): Log {
  return pino({
    level,
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
    mixin: () => ({ trace_id: traces.getStore() }),
    serializers: { err: describeError },
  });
}

// Other properties are left out: drivers put row values and request bodies there.
function describeError(error: unknown) {
  if (!(error instanceof Error)) return { message: messageOf(error) };
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: messageOf(error),
    stack: error.stack,
  };
}
