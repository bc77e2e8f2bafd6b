import { type Bus, topic } from '../bus.js';
import type { Database } from '../database/scope.js';
import { type Log, traced } from '../logging.js';
import type { Metrics } from '../metrics.js';
import { repeat } from '../repeat.js';
import { attemptJob } from './attempt.js';
import type { JobKind, Jobs } from './job.js';
import { claimJob, dueKinds, FIRST_TENANT, freeAbandonedJobs, insertJobs, insertScheduledJobs } from './queue.js';
import type { JobRow } from './queue.js';

const POLL_MS = 1000;
const SCHEDULE_CHECK_MS = 60_000;
const jobsAdded = topic<{ kind: string }>('jobs.added');

interface Lane {
  kind: JobKind;
  /** The tenant of each running job. */
  running: string[];
  lastTenant: string;
  scheduleCheckedAt: number;
}

export interface JobRunner extends Jobs {
  start(): void;
  /** Interrupts the running jobs, and hands them back for any replica to resume. */
  stop(): Promise<void>;
}

interface Needs {
  database: Database;
  bus: Bus;
  replicaId: string;
  metrics: Metrics;
  log: Log;
}

export function createJobRunner({ database, bus, replicaId, metrics, log }: Needs): JobRunner {
  const finished = metrics.counter('jobs_total', 'Job attempts, by outcome', ['kind', 'outcome']);
  const lanes = new Map<string, Lane>();
  const running = new Map<number, { controller: AbortController; done: Promise<void> }>();
  const toFill = new Set<Lane>();
  let stopPolling: (() => Promise<void>) | null = null;
  let turns: Promise<unknown> = Promise.resolve();

  /** Claims and the check of what is held take turns, so that `running` and the table agree during each. */
  function inTurn(work: () => Promise<void>): Promise<void> {
    const turn = turns.then(work);
    turns = turn.catch(() => undefined);
    return turn;
  }

  function wake(lane: Lane | undefined): void {
    if (!lane || toFill.has(lane)) return;
    toFill.add(lane);
    inTurn(async () => {
      toFill.delete(lane);
      const { kind, concurrency, spare = 0 } = lane.kind;
      while (stopPolling && lane.running.length < concurrency + spare) {
        const exceptTenants = lane.running.length < concurrency ? [] : [...lane.running];
        const claim = { kind, afterTenant: lane.lastTenant, exceptTenants, replicaId };
        const job = await database.system((tx) => claimJob(tx, claim));
        if (!job) return;
        lane.lastTenant = job.tenantId;
        begin(lane, job);
      }
    }).catch((err: unknown) => log.warn({ err }, 'No job could be claimed'));
  }

  function begin(lane: Lane, job: JobRow): void {
    const controller = new AbortController();
    const scope = database.scope(job.tenantId);
    lane.running.push(job.tenantId);
    const done = traced(job.traceId, () =>
      attemptJob({ kind: lane.kind, job, scope, replicaId, signal: controller.signal, log }),
    )
      .then((outcome) => finished.inc({ kind: job.kind, outcome }))
      .catch((err: unknown) => log.warn({ err }, "A job's outcome could not be stored, so it will run again"))
      .finally(() => {
        lane.running.splice(lane.running.indexOf(job.tenantId), 1);
        running.delete(job.id);
        wake(lane);
      });
    running.set(job.id, { controller, done });
  }

  function poll(): Promise<void> {
    return database.system(async (tx) => {
      const held = await freeAbandonedJobs(tx, replicaId);
      for (const [id, { controller }] of running) if (!held.includes(id)) controller.abort();
      const stranded = held.filter((id) => !running.has(id));
      if (stranded.length > 0)
        await tx.db('jobs').whereIn('id', stranded).where({ replicaId }).update({ replicaId: null });
      for (const lane of lanes.values()) {
        const { kind, everyMs } = lane.kind;
        if (!everyMs || Date.now() - lane.scheduleCheckedAt < Math.min(everyMs / 2, SCHEDULE_CHECK_MS)) continue;
        lane.scheduleCheckedAt = Date.now();
        await insertScheduledJobs(tx, kind, everyMs);
      }
      for (const kind of await dueKinds(tx)) wake(lanes.get(kind));
    });
  }

  bus.subscribe(jobsAdded, ({ kind }) => wake(lanes.get(kind)));

  return {
    define: (kind) => void lanes.set(kind.kind, { kind, running: [], lastTenant: FIRST_TENANT, scheduleCheckedAt: 0 }),
    async enqueue(tx, kind, subjects, delayMs = 0) {
      await insertJobs(tx, kind, subjects, delayMs);
      if (delayMs === 0) tx.afterCommit(() => bus.publish(jobsAdded, { kind }));
    },
    start() {
      stopPolling = repeat('Polling for jobs', POLL_MS, log, () => inTurn(poll));
      lanes.forEach(wake);
    },
    async stop() {
      const stopped = stopPolling?.();
      stopPolling = null;
      await Promise.all([stopped, turns]);
      for (const { controller } of running.values()) controller.abort();
      await Promise.all([...running.values()].map(({ done }) => done));
    },
  };
}
