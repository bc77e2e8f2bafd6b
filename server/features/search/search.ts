import type { Bus } from '../../platform/bus.js';
import type { Database, Scope, Tx } from '../../platform/database/scope.js';
import type { Jobs } from '../../platform/jobs/job.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { Log } from '../../platform/logging.js';
import type { Metrics } from '../../platform/metrics.js';
import type { Embedder } from '../models/index.js';
import type { IndexBackend } from './backend.js';
import { catchUpEveryTenant, catchUpJob, countAwaitingVectors } from './catch-up.js';
import { appendChange, headPosition } from './change-log.js';
import { createEmbeddedIndex } from './embedded/embedded-index.js';
import { find, type Found, type SearchRequest } from './find.js';
import { createFollower } from './follower.js';
import { publishVersion, retractVersion } from './publishing.js';
import { sweepJob, sweepVectors } from './sweep.js';
import { type EmbeddingOptions, embedMissing } from './vector-store.js';

type Needs = { database: Database; keys: Keys; embedder: Embedder; jobs: Jobs; bus: Bus; metrics: Metrics; log: Log };
export type Search = ReturnType<typeof createSearch>;

/**
 * `publishVersion`, `retractVersion` and `refreshDocument` lock the tenant's change log until the transaction ends.
 * Lock the document's row before calling them, or two changes to one document can deadlock.
 */
export function createSearch(needs: Needs, backend: IndexBackend = createEmbeddedIndex()) {
  const { database, embedder, jobs, bus, metrics, log } = needs;
  const follower = createFollower({ ...needs, backend, model: embedder.modelId });
  const seconds = metrics.histogram('search_seconds', 'Time to find passages, embedding included', ['mode']);

  jobs.define(catchUpJob(embedder, bus));
  jobs.define(sweepJob);
  let askingForCatchUp = Promise.resolve();
  embedder.onReady(() => {
    askingForCatchUp = catchUpEveryTenant(database, jobs, embedder.modelId).catch((err: unknown) =>
      log.warn({ err }, 'Could not look for passages that have no vector'),
    );
  });

  return {
    /** Stores a vector for each text that has none. Waits while the model loads; does nothing if there is none. */
    embedMissing: (scope: Scope, texts: string[], options?: EmbeddingOptions) =>
      embedMissing(embedder, scope, texts, options),
    /** Call in the transaction that wrote the version's passages and made it current. */
    publishVersion: (tx: Tx, versionId: string) => publishVersion(needs, tx, versionId),
    /** Call before a version is replaced or deleted. Does nothing for one that is not published. */
    retractVersion: (tx: Tx, versionId: string) => retractVersion(needs, tx, versionId),
    /** Call after a document's collection, specialty, source type, year or tags changed. */
    refreshDocument: (tx: Tx, documentId: string) => appendChange(tx, bus, documentId),
    /**
     * Queues the removal of unused vectors, which waits until the tenant has nothing pending or running. Call when
     * indexing ends without publishing: it failed, or its document was deleted or replaced. Retracting does it itself.
     */
    sweepVectors: (tx: Tx) => sweepVectors(jobs, tx),
    /** How many documents only a keyword finds, because they were indexed while there was no model. */
    awaitingVectors: (tx: Tx) => countAwaitingVectors(tx, embedder.modelId),
    /** Resolves once the index has applied every committed change. `find` does the same by itself. */
    settle: async (scope: Scope) => follower.reach(scope, await scope.transaction(headPosition)),
    async find(scope: Scope, request: SearchRequest): Promise<Found> {
      const done = seconds.startTimer();
      const found = await find({ ...needs, backend, follower }, scope, request);
      done({ mode: found.mode });
      return found;
    },
    /** Call before the database closes. */
    async close(): Promise<void> {
      await Promise.all([follower.close(), askingForCatchUp]);
      await backend.close();
    },
  };
}
