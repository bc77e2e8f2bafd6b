import { randomUUID } from 'node:crypto';
import type { Scope } from '../../../platform/database/scope.js';
import { clearHome, ensureHome } from './collections.js';
import type { Qdrant } from './context.js';
import type { IndexModel } from './homes.js';
import { readSituation, type Situation } from './placements.js';
import { storeOf } from './store.js';
import type { Save } from './write-lock.js';

/** A library this small is copied by whoever first needs it. A larger one is left to a job. */
const FILLED_IN_PASSING = 500;

export const awaitsFilling = ({ serving, target, passages }: Situation) =>
  !serving && (target !== null || passages > FILLED_IN_PASSING);

/** A marker beyond the log's end means that PostgreSQL was restored from a backup, and Qdrant was not. */
export const isFromTheFuture = (marked: number, { head, position }: Situation) => marked > Math.max(head, position);

export async function addPlacement(scope: Scope, { id, dimensions }: IndexModel): Promise<void> {
  await scope.transaction(({ db }) => db('indexPlacements').insert({ model: id, dimensions }).onConflict().ignore());
}

/**
 * Under the write lock: checks that Qdrant still has the serving copy, and starts one for a small library that has
 * none. `serving` is null in the result only if a job has to fill it.
 */
export async function openServing(qdrant: Qdrant, scope: Scope, model: IndexModel, save: Save): Promise<Situation> {
  const { cluster, names, log } = qdrant;
  const situation = await readSituation(scope, model.id);
  const record = async (change: Parameters<Save>[0]) => save(change).then(() => Object.assign(situation, change));

  if (situation.serving) {
    const marked = await storeOf(cluster.send, situation.serving).markerPosition(situation.position);
    if (marked === null || isFromTheFuture(marked, situation)) {
      log.warn({ tenantId: scope.tenantId }, "Qdrant has lost a tenant's index, which is filled again from PostgreSQL");
      qdrant.suspectLoss();
      await record({ serving: null, position: 0, target: null });
    } else if (marked < situation.position) {
      // Qdrant was restored from a snapshot, so the log is followed again from there.
      qdrant.suspectLoss();
      await record({ position: marked, target: null });
    }
  }
  if (situation.serving || awaitsFilling(situation)) return situation;

  const home = names.home(model.id, scope.tenantId, situation.wanted, (await cluster.server()).clustered);
  const serving = { ...home, marker: randomUUID() };
  await clearHome(cluster, home);
  await ensureHome(qdrant, home, model.dimensions);
  await storeOf(cluster.send, serving).plantMarker(0);
  return record({ serving, position: 0 });
}
