import { setTimeout as sleep } from 'node:timers/promises';
import { rows, type Scope } from '../../../platform/database/scope.js';
import { LIVING_REPLICAS } from '../../../platform/replica.js';
import { IndexUnavailable } from '../backend.js';
import type { IndexModel } from './homes.js';
import type { Placement } from './placements.js';

/** Outlasts the heartbeat of a replica that died holding the lock. A search is degraded rather than wait longer. */
const PATIENCE_MS = 13_000;
const POLL_MS = 30;

export class IndexBusy extends IndexUnavailable {}

/** Changes the placement, unless the lock has passed to another replica. */
export type Save = (change: Partial<Placement>) => Promise<void>;
export type WriteLock = ReturnType<typeof createWriteLock>;

/** One writer for each tenant and model. Those of this process queue here; the row names the replica that has it. */
export function createWriteLock(replicaId: string) {
  const queues = new Map<string, Promise<unknown>>();
  const busy = () => new IndexBusy("The tenant's index is busy with another writer.");

  /** Whoever has to wait asks to be next, so that a busy replica cannot keep the lock to itself. */
  function take(scope: Scope, model: IndexModel): Promise<boolean> {
    const bindings = { tenantId: scope.tenantId, model: model.id, replicaId };
    const unclaimed = `(next_writer is null or next_writer = :replicaId or next_writer_until < now())`;
    return scope.transaction(async ({ db }) => {
      const taken = await rows(
        db,
        `update index_placements set writer = :replicaId, next_writer = null
         where tenant_id = :tenantId and model = :model and ${unclaimed}
           and (writer is null or writer = :replicaId or writer not in (${LIVING_REPLICAS})) returning 1`,
        bindings,
      );
      if (taken.length > 0) return true;
      const [placed] = await rows(
        db,
        `with asked as (
           update index_placements set next_writer = :replicaId, next_writer_until = now() + interval '500 ms'
           where tenant_id = :tenantId and model = :model and ${unclaimed})
         select 1 from index_placements where tenant_id = :tenantId and model = :model`,
        bindings,
      );
      if (!placed) throw new IndexBusy("The tenant's index for this model has been dropped.");
      return false;
    });
  }

  const update = (scope: Scope, model: IndexModel, change: object) =>
    scope.transaction(({ db, tenantId }) =>
      db('indexPlacements').where({ tenantId, model: model.id, writer: replicaId }).update(change),
    );

  /** Goes on trying, since the other replicas would wait for as long as this one lives. */
  async function release(scope: Scope, model: IndexModel): Promise<void> {
    const failed = () => sleep(1000, true, { ref: false });
    while ((await update(scope, model, { writer: null }).catch(failed)) === true);
  }

  return async function withLock<T>(scope: Scope, model: IndexModel, work: (save: Save) => Promise<T>): Promise<T> {
    const key = `${scope.tenantId} ${model.id}`;
    const deadline = Date.now() + PATIENCE_MS;
    let leave: (released: unknown) => void = () => {};
    const ahead = queues.get(key);
    const queue = Promise.all([ahead, new Promise((resolve) => (leave = resolve))]).then(() => {
      if (queues.get(key) === queue) queues.delete(key);
    });
    queues.set(key, queue);

    let held = false;
    try {
      if (ahead && !(await within(PATIENCE_MS, ahead))) throw busy();
      held = true;
      while (!(await take(scope, model))) {
        if (Date.now() > deadline) throw busy();
        await sleep(POLL_MS);
      }
      return await work(async (change) => {
        if (!(await update(scope, model, change))) throw busy();
      });
    } finally {
      const released = held ? release(scope, model) : Promise.resolve();
      leave(released);
      await within(1000, released);
    }
  };
}

function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    void work.then(() => (clearTimeout(timer), resolve(true)));
  });
}
