import type { Bus } from '../../platform/bus.js';
import { type Database, rows, type Scope, type Tx } from '../../platform/database/scope.js';
import { type JobKind, type Jobs, RetryLater } from '../../platform/jobs/job.js';
import type { Embedder } from '../models/index.js';
import { appendChange, lockLog } from './change-log.js';
import { indexText } from './hashes.js';
import { embedMissing } from './vector-store.js';

const KIND = 'search.catch-up';
/** Only a safety net: a model that arrives makes the job due at once. */
const WAIT_FOR_MODEL_MS = 60_000;
const VERSIONS_AT_ONCE = 4;

type Waiting = { versionId: string; documentId: string };

export function askForCatchUp(jobs: Jobs, tx: Tx): Promise<void> {
  return jobs.enqueue(tx, KIND, ['']);
}

export function catchUpEveryTenant(database: Database, jobs: Jobs, model: string): Promise<void> {
  return database.system(async (tx) => {
    const behind = await notEmbedded(tx, model).distinct<{ tenantId: string }[]>('tenantId').orderBy('tenantId');
    for (const { tenantId } of behind) await tx.asTenant(tenantId, (tenantTx) => askForCatchUp(jobs, tenantTx));
  });
}

export async function countAwaitingVectors(tx: Tx, model: string): Promise<number> {
  const [counted] = await notEmbedded(tx, model).where({ tenantId: tx.tenantId }).count<{ count: number }[]>();
  return counted?.count ?? 0;
}

/** The log must be locked, which keeps the sweep away between this check and the commit. */
export async function markIfEmbedded({ db, tenantId }: Tx, model: string, versionId: string): Promise<boolean> {
  const marked = await rows(
    db,
    `update published_versions set embedded_with = :model where version_id = :versionId and not exists (
       select from index_entries entry where version_id = :versionId and (
         select true from vectors where tenant_id = :tenantId and model = :model and text_hash = entry.text_hash) is null)
     returning 1`,
    { tenantId, model, versionId },
  );
  return marked.length > 0;
}

/** Embeds the versions that were published while there was no model. */
export function catchUpJob(embedder: Embedder, bus: Bus): JobKind {
  async function embedVersion(scope: Scope, { versionId, documentId }: Waiting, signal: AbortSignal) {
    const passages = await scope.transaction(({ db }) =>
      db('passages').where({ versionId }).select<{ lead: string; text: string }[]>('lead', 'text'),
    );
    await embedMissing(embedder, scope, passages.map(indexText), { signal });
    await scope.transaction(async (tx) => {
      await lockLog(tx);
      if (await markIfEmbedded(tx, embedder.modelId, versionId)) await appendChange(tx, bus, documentId);
    });
  }

  return {
    kind: KIND,
    concurrency: 2,
    // Finds what a job that was given up left behind.
    everyMs: 24 * 60 * 60_000,
    async run(scope, _subject, signal) {
      await embedder.loaded(signal);
      for (;;) {
        const waiting = await scope.transaction((tx) =>
          notEmbedded(tx, embedder.modelId)
            .where({ tenantId: tx.tenantId })
            .limit(VERSIONS_AT_ONCE)
            .select<Waiting[]>('versionId', 'documentId'),
        );
        if (waiting.length === 0) return;
        if (embedder.status().state !== 'ready') throw new RetryLater('No embedding model yet.', WAIT_FOR_MODEL_MS);
        const outcomes = await Promise.allSettled(waiting.map((version) => embedVersion(scope, version, signal)));
        for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
      }
    },
  };
}

function notEmbedded({ db }: Pick<Tx, 'db'>, model: string) {
  return db('publishedVersions').whereRaw('embedded_with is distinct from ?', [model]);
}
