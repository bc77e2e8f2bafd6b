import type { Scope } from '../../platform/database/scope.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { IndexWriter } from './backend.js';
import { changesAfter } from './change-log.js';
import { createHasher } from './hashes.js';
import { currentVersions, pointsOf } from './points.js';

const DOCUMENTS_AT_ONCE = 128;

type Needs = { keys: Keys; model: string; signal: AbortSignal };

/** Copies each document that changed after the writer's position, as it is now. Gives the position reached. */
export async function applyChanges({ keys, model, signal }: Needs, scope: Scope, writer: IndexWriter): Promise<number> {
  const changes = await scope.transaction((tx) => changesAfter(tx, writer.position));
  const hasher = createHasher((await keys.of(scope)).termKey);
  for (let start = 0; start < changes.length; start += DOCUMENTS_AT_ONCE) {
    const batch = changes.slice(start, start + DOCUMENTS_AT_ONCE);
    const documentIds = batch.map(({ documentId }) => documentId);
    const versions = await currentVersions(scope, documentIds);
    for await (const points of pointsOf(scope, hasher, model, versions)) {
      signal.throwIfAborted();
      await writer.upsert(points);
    }
    const current = new Map(versions.map(({ documentId, versionId }) => [documentId, versionId]));
    await writer.keepOnly(documentIds.map((id) => ({ documentId: id, versionId: current.get(id) ?? null })));
    await writer.reached(Math.max(...batch.map(({ position }) => position)));
  }
  return changes.at(-1)?.position ?? writer.position;
}
