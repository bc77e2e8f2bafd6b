import { isDatabaseAway } from '../database/pool.js';
import type { Scope, Tx } from '../database/scope.js';
import { AppError } from '../errors.js';
import type { Log } from '../logging.js';
import { type JobKind, RetryLater } from './job.js';
import type { JobRow } from './queue.js';

export type Outcome = 'completed' | 'postponed' | 'retried' | 'failed';

interface Attempt {
  kind: JobKind;
  job: JobRow;
  scope: Scope;
  replicaId: string;
  signal: AbortSignal;
  log: Log;
}

/** Runs a claimed job once, then removes it or hands it back to the queue. */
export async function attemptJob({ kind, job, scope, replicaId, signal, log }: Attempt): Promise<Outcome> {
  const maxAttempts = kind.maxAttempts ?? 5;
  const held = ({ db }: Tx) => db('jobs').where({ id: job.id, replicaId });
  const handBack = (attempts: number, delayMs: number) =>
    scope.transaction((tx) =>
      held(tx).update({ replicaId: null, attempts, runAt: tx.db.raw(`now() + ? * interval '1 ms'`, [delayMs]) }),
    );

  try {
    if (job.attempts > maxAttempts) {
      throw new AppError('INTERNAL_ERROR', `The server stopped during each of ${maxAttempts} attempts.`);
    }
    await kind.run(scope, job.subject, signal);
  } catch (err) {
    if (signal.aborted || err instanceof RetryLater || isDatabaseAway(err)) {
      await handBack(job.attempts - 1, err instanceof RetryLater ? err.delayMs : 1000);
      return 'postponed';
    }
    log[err instanceof AppError ? 'warn' : 'error']({ err, kind: job.kind, subject: job.subject }, 'A job failed');
    if (!(err instanceof AppError) && job.attempts < maxAttempts) {
      await handBack(job.attempts, Math.min(500 * 2 ** job.attempts, 60_000));
      return 'retried';
    }
    await scope.transaction(async (tx) => {
      if (await held(tx).delete()) await kind.giveUp?.(tx, job.subject, err);
    });
    return 'failed';
  }
  await scope.transaction((tx) => held(tx).delete());
  return 'completed';
}
