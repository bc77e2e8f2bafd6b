import type { Scope } from '../../../platform/database/scope.js';
import { type Candidates, type IndexBackend, type IndexQuery, IndexUnavailable, type IndexWriter } from '../backend.js';
import { type Qdrant, UPKEEP_JOB } from './context.js';
import { isAbsent } from './failure.js';
import { tenantSend } from './grants.js';
import type { IndexModel } from './homes.js';
import { dropIndex } from './leftovers.js';
import { readSituation } from './placements.js';
import { addPlacement, awaitsFilling, isFromTheFuture, openServing } from './serving.js';
import { type Store, storeOf } from './store.js';
import type { Save } from './write-lock.js';

export function writerOf(store: Store, position: number, save: Save): IndexWriter {
  return {
    position,
    upsert: store.upsert,
    keepOnly: store.keepOnly,
    async reached(reached) {
      await store.advanceMarker(reached);
      await save({ position: reached });
    },
  };
}

export function createQdrantIndex(qdrant: Qdrant, model: IndexModel): IndexBackend {
  const { cluster, jobs, withLock } = qdrant;

  async function awaitFilling(scope: Scope): Promise<never> {
    await cluster.server();
    await addPlacement(scope, model);
    await scope.transaction((tx) => jobs.enqueue(tx, UPKEEP_JOB, ['']));
    throw new IndexUnavailable("The tenant's index in Qdrant is being filled.");
  }

  async function query(scope: Scope, asked: IndexQuery): Promise<Candidates> {
    for (let before = await readSituation(scope, model.id); ;) {
      const { serving, position } = before;
      if (!serving) return before.passages === 0 ? { dense: [], sparse: [] } : awaitFilling(scope);
      const store = storeOf(tenantSend(qdrant, scope, serving.collection, 'r'), serving);
      const [reply] = await Promise.allSettled([store.query(asked, position)]);

      // A move deletes its source only after the switch, so a reply that no switch overtook is whole.
      const after = await readSituation(scope, model.id);
      if (after.serving?.marker !== serving.marker) {
        before = after;
      } else if (reply.status === 'rejected') {
        if (!isAbsent(reply.reason)) throw reply.reason;
        return awaitFilling(scope);
      } else {
        const { position: marked, candidates } = reply.value;
        return marked !== null && marked >= position && !isFromTheFuture(marked, after)
          ? candidates
          : awaitFilling(scope);
      }
    }
  }

  return {
    async position(scope) {
      const situation = await readSituation(scope, model.id);
      return awaitsFilling(situation) ? awaitFilling(scope) : situation.position;
    },
    follows: () => cluster.state().server !== null,
    async write(scope, work) {
      await cluster.server();
      await addPlacement(scope, model);
      await withLock(scope, model, async (save) => {
        const { serving, position } = await openServing(qdrant, scope, model, save);
        if (!serving) return awaitFilling(scope);
        await work(writerOf(storeOf(tenantSend(qdrant, scope, serving.collection, 'rw'), serving), position, save));
      });
    },
    query,
    drop: (scope) => dropIndex(qdrant, scope, model),
    // The connection serves every model, and is closed by whoever opened it.
    close: async () => {},
  };
}
