import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../platform/bus.js';
import type { Database, Scope } from '../../platform/database/scope.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { Log } from '../../platform/logging.js';
import { applyChanges } from './apply-changes.js';
import type { IndexBackend, IndexWriter } from './backend.js';
import { libraryChanged } from './change-log.js';

/** Lets one round apply a burst of changes. A search does not wait for this. */
const GATHER_MS = 250;

type Needs = { backend: IndexBackend; database: Database; keys: Keys; bus: Bus; log: Log; model: string };
export type Follower = ReturnType<typeof createFollower>;

/**
 * Keeps an index in step with the change log. A changed document is copied as it is now, so applying a change twice
 * or late does no harm, and filling an empty index is just following from position 0.
 */
export function createFollower({ backend, database, keys, bus, log, model }: Needs) {
  const closing = new AbortController();
  const gathering = new Set<string>();
  const rounds = new Set<Promise<unknown>>();

  const follow = (scope: Scope, writer: IndexWriter) =>
    applyChanges({ keys, model, signal: closing.signal }, scope, writer);

  async function followSoon(tenantId: string): Promise<void> {
    gathering.add(tenantId);
    await sleep(GATHER_MS, null, { signal: closing.signal });
    const scope = database.scope(tenantId);
    await backend
      .write(scope, async (writer) => {
        gathering.delete(tenantId);
        await follow(scope, writer);
      })
      .catch((err: unknown) => {
        gathering.delete(tenantId);
        if (!closing.signal.aborted) log.warn({ err }, 'The search index is behind, until its next search');
      });
  }

  const unsubscribe = bus.subscribe(libraryChanged, ({ tenantId }) => {
    if (gathering.has(tenantId) || !backend.follows(tenantId)) return;
    const round: Promise<unknown> = Promise.allSettled([followSoon(tenantId)]).then(() => rounds.delete(round));
    rounds.add(round);
  });

  return {
    /** Resolves once the index has applied every change up to `position`. */
    async reach(scope: Scope, position: number): Promise<void> {
      if ((await backend.position(scope)) >= position) return;
      await backend.write(scope, async (writer) => {
        if (writer.position < position) await follow(scope, writer);
      });
    },
    async close(): Promise<void> {
      unsubscribe();
      closing.abort();
      await Promise.all(rounds);
    },
  };
}
