import type { Scope } from '../../../platform/database/scope.js';
import { type JobKind, RetryLater } from '../../../platform/jobs/job.js';
import { ensurePayloadIndexes } from '../qdrant/collections.js';
import { type Qdrant, UPKEEP_JOB } from '../qdrant/context.js';
import { syncGrant } from '../qdrant/grants.js';
import type { IndexModel } from '../qdrant/homes.js';
import { removeLeftovers } from '../qdrant/leftovers.js';
import { placedModels, readSituation } from '../qdrant/placements.js';
import { storeOf } from '../qdrant/store.js';
import { mend } from './mend.js';
import { RECONCILE_JOB } from './reconciliations.js';
import { openAndCatchUp } from './upkeep.js';

/** The subject of a run that an operator asked for. A scheduled one has none. */
export const ON_DEMAND = 'now';

export function reconcileJob(qdrant: Qdrant): JobKind {
  const { cluster, database, jobs, keys, metrics, log, settings } = qdrant;
  const drifted = metrics.counter('index_drift_points_total', 'Points that the reconciler mended', ['kind']);
  const leftovers = metrics.counter('index_leftovers_total', 'Remains of tenants and models that are gone, removed');

  async function reconcile(scope: Scope, model: IndexModel, signal: AbortSignal): Promise<void> {
    const { serving, position } = await openAndCatchUp(qdrant, scope, model, signal);
    if (!serving) {
      await scope.transaction((tx) => jobs.enqueue(tx, UPKEEP_JOB, ['']));
      throw new RetryLater("The tenant's index is being filled.", 5000);
    }
    const store = storeOf(cluster.send, serving);
    const alone = (repair: () => Promise<void>) =>
      qdrant.withLock(scope, model, async () => {
        const now = await readSituation(scope, model.id);
        if (now.serving?.marker !== serving.marker) throw new RetryLater('The tenant has moved.', 0);
        await repair();
      });
    // A write makes Qdrant set aside a copy on a peer that is down, which would fail a read of all copies.
    await alone(async () => store.advanceMarker((await readSituation(scope, model.id)).position));
    await ensurePayloadIndexes(cluster, serving.collection);

    const onProgress = () => signal.throwIfAborted();
    const drift = await mend(scope, {
      keys,
      model: model.id,
      store,
      position,
      compareVectors: true,
      alone,
      onProgress,
    });
    for (const [kind, points] of Object.entries(drift)) drifted.inc({ kind }, points);
    if (Object.values(drift).some(Boolean)) log.warn({ tenantId: scope.tenantId, ...drift }, 'Mended drift in Qdrant');
    await scope.transaction(({ db, tenantId }) =>
      db('indexPlacements').where({ tenantId, model: model.id }).update({ drift, reconciledAt: db.fn.now() }),
    );
  }

  /** A schedule runs for every tenant, and what belongs to none needs looking for only once. */
  async function isOldest({ tenantId }: Scope): Promise<boolean> {
    const oldest = await database.system(({ db }) => db('tenants').orderBy('createdAt').first<{ id: string }>('id'));
    return oldest.id === tenantId;
  }

  return {
    kind: RECONCILE_JOB,
    concurrency: 1,
    everyMs: settings.QDRANT_RECONCILE_MINUTES * 60_000,
    async run(scope, subject, signal) {
      await syncGrant(qdrant, scope);
      for (const model of await scope.transaction(placedModels)) await reconcile(scope, model, signal);
      if (subject === ON_DEMAND || (await isOldest(scope))) leftovers.inc(await removeLeftovers(qdrant));
      // Clears the homes that the tenant has left, which only that job can tell from one that it is moving into.
      await scope.transaction((tx) => jobs.enqueue(tx, UPKEEP_JOB, ['']));
    },
  };
}
