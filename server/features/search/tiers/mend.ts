import { rows, type Scope, type Tx } from '../../../platform/database/scope.js';
import type { Keys } from '../../../platform/keys/keys.js';
import type { Point } from '../backend.js';
import { createHasher } from '../hashes.js';
import { currentVersions, pointsOf } from '../points.js';
import { samePayload, sameVectors } from '../qdrant/point-format.js';
import type { Store } from '../qdrant/store.js';
import type { Drift } from './schemas.js';

const DOCUMENTS_AT_ONCE = 256;

export interface Mending {
  keys: Keys;
  model: string;
  store: Store;
  /** Documents that changed after this position are left to whoever follows the log. */
  position: number;
  compareVectors: boolean;
  /** Runs a repair as the copy's only writer. */
  alone(repair: () => Promise<void>): Promise<void>;
  /** Told how many points have been compared so far. It throws to stop the work. */
  onProgress(points: number): Promise<void> | void;
}

/** Compares a copy with PostgreSQL point by point, in both directions, and mends what differs. */
export async function mend(scope: Scope, mending: Mending): Promise<Drift> {
  const { store, position, alone } = mending;
  const drift = { missing: 0, extra: 0, altered: 0 };
  const changedAmong = (points: { documentId: string }[]) =>
    scope.transaction((tx) => changedSince(tx, position, points));

  let compared = 0;
  for await (const points of everyPoint(scope, mending)) {
    const ids = points.map(({ passageId }) => passageId);
    const stored = new Map((await store.read(ids, mending.compareVectors)).map((record) => [record.id, record]));
    const isRight = (point: Point, record = stored.get(point.passageId)) =>
      record && samePayload(scope.tenantId, point, record) && (!mending.compareVectors || sameVectors(point, record));
    const suspects = points.filter((point) => !isRight(point));
    if (suspects.length > 0) {
      await alone(async () => {
        const changed = await changedAmong(suspects);
        const wrong = suspects.filter(({ documentId }) => !changed.has(documentId));
        await store.upsert(wrong);
        for (const { passageId } of wrong) drift[stored.has(passageId) ? 'altered' : 'missing'] += 1;
      });
    }
    await mending.onProgress((compared += points.length));
  }

  for await (const listed of store.listed()) {
    const suspects = await scope.transaction((tx) => withoutPassage(tx, listed));
    if (suspects.length > 0) {
      await alone(async () => {
        const extra = await scope.transaction((tx) => withoutPassage(tx, suspects));
        if (extra.length > 0) await store.remove(extra.map(({ id }) => id));
        const changed = await changedAmong(extra);
        drift.extra += extra.filter(({ documentId }) => !changed.has(documentId)).length;
      });
    }
    await mending.onProgress(compared);
  }
  return drift;
}

async function* everyPoint(scope: Scope, { keys, model }: Mending) {
  const hasher = createHasher((await keys.of(scope)).termKey);
  const documentIds = await scope.transaction(({ db, tenantId }) =>
    db('publishedVersions').where({ tenantId }).pluck<string[]>('document_id'),
  );
  for (let start = 0; start < documentIds.length; start += DOCUMENTS_AT_ONCE) {
    const versions = await currentVersions(scope, documentIds.slice(start, start + DOCUMENTS_AT_ONCE));
    yield* pointsOf(scope, hasher, model, versions);
  }
}

async function changedSince({ db, tenantId }: Tx, position: number, points: { documentId: string }[]) {
  const changed = await db('libraryChanges')
    .where({ tenantId })
    .where('position', '>', position)
    .whereRaw('document_id::text = any(?)', [points.map(({ documentId }) => documentId)])
    .pluck<string[]>('document_id');
  return new Set(changed);
}

async function withoutPassage<Listed extends { id: string | number }>({ db, tenantId }: Tx, listed: Listed[]) {
  const known = await rows<{ id: string }>(
    db,
    `select id from unnest(:ids::uuid[]) as id
     where (select tenant_id from index_entries where passage_id = id) = :tenantId`,
    { tenantId, ids: listed.flatMap(({ id }) => (typeof id === 'string' ? id : [])) },
  );
  const ids = new Set<string | number>(known.map(({ id }) => id));
  return listed.filter(({ id }) => !ids.has(id));
}
