import type { Scope, Tx } from '../../../platform/database/scope.js';
import { type JobKind, RetryLater } from '../../../platform/jobs/job.js';
import { currentTraceId } from '../../../platform/logging.js';
import type { Tier } from '../../tenants/index.js';
import { applyChanges } from '../apply-changes.js';
import { IndexUnavailable } from '../backend.js';
import { type Qdrant, UPKEEP_JOB } from '../qdrant/context.js';
import { type IndexModel, sameHome } from '../qdrant/homes.js';
import { clearOtherHomes } from '../qdrant/leftovers.js';
import { placedModels, wantedTier } from '../qdrant/placements.js';
import { writerOf } from '../qdrant/qdrant-index.js';
import { addPlacement, openServing } from '../qdrant/serving.js';
import { storeOf } from '../qdrant/store.js';
import { IndexBusy } from '../qdrant/write-lock.js';
import { NOT_CLUSTERED } from './capacity.js';
import { moveTo } from './move.js';

/** Checks a tenant's serving copy under the lock, and brings it up to the log's end. */
export function openAndCatchUp(qdrant: Qdrant, scope: Scope, model: IndexModel, signal: AbortSignal) {
  return qdrant.withLock(scope, model, async (save) => {
    const { serving, position, target } = await openServing(qdrant, scope, model, save);
    if (!serving) return { serving, position, target };
    const writer = writerOf(storeOf(qdrant.cluster.send, serving), position, save);
    return { serving, target, position: await applyChanges({ ...qdrant, model: model.id, signal }, scope, writer) };
  });
}

/** A first filling, a refill after a loss and a move are all this one job, so no two of them ever overlap. */
export function upkeepJob(qdrant: Qdrant): JobKind {
  const { cluster, names, metrics, log } = qdrant;
  const moves = metrics.counter('index_moves_total', 'Copies built and put in service', ['from', 'to']);
  const seconds = metrics.histogram('index_move_seconds', 'Time of the attempt that completed a copy', ['to']);
  const setbacks = metrics.counter('index_move_setbacks_total', 'Attempts at a tier move that had to be put off');

  async function tend(scope: Scope, model: IndexModel, wanted: Tier, signal: AbortSignal): Promise<Tier> {
    const { clustered } = await cluster.server();
    const { serving, target } = await openAndCatchUp(qdrant, scope, model, signal);
    const tier = wanted === 'dedicated' && !clustered ? (serving?.tier ?? 'shared') : wanted;
    const home = names.home(model.id, scope.tenantId, tier, clustered);

    if (!sameHome(home, serving)) {
      // The tier may have been recorded while there was no Qdrant to move it in.
      if (serving && serving.tier !== wanted) {
        await scope.transaction((tx) =>
          wanting(tx, wanted).whereNull('moveTo').update({ tier: serving.tier, moveTo: wanted, moveProgress: 0 }),
        );
      }
      const done = seconds.startTimer({ to: home.tier });
      await moveTo(qdrant, scope, { model, home, signal, report: (progress) => report(scope, wanted, progress) });
      done();
      moves.inc({ from: serving?.tier ?? 'none', to: home.tier });
      log.info({ tenantId: scope.tenantId, from: serving?.tier, to: home.tier }, "A tenant's new copy is in service");
    } else if (target) {
      await qdrant.withLock(scope, model, (save) => save({ target: null }));
    }
    await clearOtherHomes(qdrant, scope, model.id, home);
    return home.tier;
  }

  async function tendAll(scope: Scope, signal: AbortSignal): Promise<void> {
    await cluster.server();
    if ((await scope.transaction(placedModels)).length === 0) await addPlacement(scope, await qdrant.modelOf(scope));
    const wanted = await scope.transaction(wantedTier);
    let tier = wanted;
    for (const model of await scope.transaction(placedModels)) tier = await tend(scope, model, wanted, signal);
    const outcome = tier === wanted ? { moveTo: null, moveError: null } : { moveTo: wanted, moveError: NOT_CLUSTERED };
    await scope.transaction((tx) => wanting(tx, wanted).update({ tier, moveProgress: 0, ...outcome }));
  }

  return {
    kind: UPKEEP_JOB,
    concurrency: 4,
    maxAttempts: 20,
    run: (scope, _subject, signal) =>
      tendAll(scope, signal).catch(async (error: unknown) => {
        const setback = signal.aborted ? null : describeSetback(error);
        if (setback && (await scope.transaction((tx) => noteError(tx, setback)))) setbacks.inc();
        if (setback && cluster.state().server) log.warn({ tenantId: scope.tenantId }, `Index upkeep waits. ${setback}`);
        throw error;
      }),
    async giveUp(tx) {
      await noteError(
        tx,
        `The move failed on the server. Choose the tier again to retry. Trace id: ${currentTraceId()}`,
      );
    },
  };
}

function describeSetback(error: unknown): string | null {
  if (error instanceof IndexUnavailable) return error instanceof IndexBusy ? null : error.message;
  return error instanceof RetryLater ? null : `An error on the server. Trace id: ${currentTraceId()}`;
}

const wanting = ({ db, tenantId }: Tx, tier: Tier) =>
  db('tenants').where({ id: tenantId }).whereRaw('coalesce(move_to, tier) = ?', [tier]);

const noteError = ({ db, tenantId }: Tx, moveError: string) =>
  db('tenants').where({ id: tenantId }).whereNotNull('moveTo').update({ moveError });

async function report(scope: Scope, wanted: Tier, progress: number): Promise<void> {
  const stillWanted = await scope.transaction((tx) => {
    const moveProgress = tx.db.raw('greatest(move_progress, ?::real)', [progress.toFixed(3)]);
    return wanting(tx, wanted).update({ moveProgress, moveError: null });
  });
  if (!stillWanted) throw new RetryLater('The tenant was sent to another tier.', 0);
}
