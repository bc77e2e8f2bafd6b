import type { Scope, Tx } from '../database/scope.js';

/** Durable work on one subject of one tenant. It runs at least once, so it must be safe to repeat. */
export interface JobKind {
  kind: string;
  /** How many run at once on each replica. Two for the same subject never do. */
  concurrency: number;
  /** Further places, each only for a tenant that has nothing running here, so that long jobs shut nobody out. */
  spare?: number;
  /** Counts the runs that failed or whose replica died. Default 5. */
  maxAttempts?: number;
  /** Also runs for every tenant at this interval, with an empty subject, once across all replicas. */
  everyMs?: number;
  /** `signal` aborts on shutdown, or when the job passed to another replica. */
  run(scope: Scope, subject: string, signal: AbortSignal): Promise<void>;
  /** Records that the job was given up: at once after an `AppError`, else after the last attempt. */
  giveUp?(tx: Tx, subject: string, error: unknown): Promise<void>;
}

export interface Jobs {
  define(kind: JobKind): void;
  /** The jobs exist if and only if `tx` commits. A subject that already has one waiting gets no second. */
  enqueue(tx: Tx, kind: string, subjects: string[], delayMs?: number): Promise<void>;
}

/** Thrown by a job that waits for something outside it. It runs again later, and spends no attempt. */
export class RetryLater extends Error {
  override name = 'RetryLater';

  constructor(
    message: string,
    readonly delayMs = 2000,
  ) {
    super(message);
  }
}
