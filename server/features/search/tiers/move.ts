import { randomUUID } from 'node:crypto';
import type { Scope } from '../../../platform/database/scope.js';
import { RetryLater } from '../../../platform/jobs/job.js';
import { applyChanges } from '../apply-changes.js';
import { IndexUnavailable } from '../backend.js';
import { clearHome, ensureHome } from '../qdrant/collections.js';
import type { Qdrant } from '../qdrant/context.js';
import { type Copy, FALLBACK, type Home, type IndexModel, sameHome } from '../qdrant/homes.js';
import { readSituation } from '../qdrant/placements.js';
import { storeOf } from '../qdrant/store.js';
import { mend } from './mend.js';
import { addCopies, replicateFromFallback } from './replication.js';

/** The passes that may find something to mend, until one has to find nothing. */
const MOST_PASSES = 4;

export interface Moving {
  model: IndexModel;
  home: Home;
  signal: AbortSignal;
  /** Throws if the move is no longer wanted. */
  report(progress: number): Promise<void>;
}

/**
 * Builds a copy in `home`, checks it and makes it the one that serves. The old copy, if there is one, serves and takes
 * writes until then. Every step may be repeated, and a repeat copies only what is still missing.
 */
export async function moveTo(qdrant: Qdrant, scope: Scope, moving: Moving): Promise<void> {
  const { cluster, keys, withLock } = qdrant;
  const { model, home, signal } = moving;
  const { serving, target, passages, ...begun } = await begin(qdrant, scope, moving);
  const store = storeOf(cluster.send, target);
  let position = begun.targetPosition;

  /** Also stops the move if another has taken its place. */
  async function checkpoint(progress: number): Promise<void> {
    signal.throwIfAborted();
    const kept = await scope.transaction(({ db, tenantId }) =>
      db('indexPlacements')
        .where({ tenantId, model: model.id })
        .whereRaw(`target ->> 'marker' = ?`, [target.marker])
        .update({ targetPosition: position }),
    );
    if (!kept) throw new RetryLater('The copy being built was given up.', 0);
    await moving.report(progress);
  }
  const between = (from: number, to: number) => (fraction: number) => checkpoint(from + (to - from) * fraction);
  async function catchUp(): Promise<void> {
    const writer = { ...store, position, reached: async () => {} };
    position = await applyChanges({ keys, model: model.id, signal }, scope, writer);
  }

  const promoted = home.tier === 'dedicated' && serving?.shardKey === FALLBACK;
  if (promoted) {
    await replicateFromFallback(qdrant, home, between(0, 0.55));
    await addCopies(qdrant, home, between(0.55, 0.7));
    await store.remove([serving.marker]);
  } else {
    await ensureHome(qdrant, home, model.dimensions);
  }
  await store.plantMarker(0);

  // Without replication, the first pass finds every point missing, and so is the copy.
  for (let pass = 1; ; pass++) {
    const report = pass === 1 && !promoted ? between(0, 0.7) : between(0.7, 0.95);
    await catchUp();
    const { missing, extra, altered } = await mend(scope, {
      keys,
      model: model.id,
      store,
      position,
      compareVectors: false,
      alone: (repair) => repair(),
      onProgress: (points) => report(Math.min(points / (passages || 1), 1)),
    });
    if (missing + extra + altered === 0) break;
    if (pass === MOST_PASSES) {
      const found = `${missing} missing, ${extra} extra and ${altered} altered points`;
      throw new IndexUnavailable(`The copy failed its check, with ${found}, so the source is kept.`, 30_000);
    }
  }

  await catchUp();
  await withLock(scope, model, async (save) => {
    await catchUp();
    await store.advanceMarker(position);
    await checkpoint(0.95);
    await save({ serving: target, position, target: null });
  });
}

/** A target is recorded only once its home is empty: an earlier stay may have left points there that are now stale. */
async function begin({ cluster, withLock }: Qdrant, scope: Scope, { model, home }: Moving) {
  const resumed = await readSituation(scope, model.id);
  if (resumed.target && sameHome(home, resumed.target)) return { ...resumed, target: resumed.target };

  await clearHome(cluster, home);
  return withLock(scope, model, async (save) => {
    const situation = await readSituation(scope, model.id);
    if (sameHome(home, situation.serving)) throw new RetryLater('A writer has placed the tenant meanwhile.', 0);
    const target: Copy = { ...home, marker: randomUUID() };
    const targetPosition = situation.serving ? situation.position : situation.head;
    await save({ target, targetPosition });
    return { ...situation, target, targetPosition };
  });
}
