import type { Bus } from '../../platform/bus.js';
import { rows, type Scope, type Tx } from '../../platform/database/scope.js';
import { progressEvent, tellCurators } from './events.js';
import type { IndexingStatus } from './schemas.js';

const REPORT_MS = 400;

interface IndexingState {
  status: IndexingStatus;
  progress: number;
  error?: string;
}

/** Gives whether this is still the latest version of a document. */
export async function setIndexingState(tx: Tx, bus: Bus, versionId: string, state: IndexingState): Promise<boolean> {
  const { status, progress, error = null } = state;
  const [version] = await rows<{ documentId: string; latest: boolean }>(
    tx.db,
    `update versions v set status = ?, progress = ?, error = ? from documents d
     where v.id = ? and d.id = v.document_id returning v.document_id, d.latest_version_id = v.id as latest`,
    [status, progress, error, versionId],
  );
  if (!version?.latest) return false;
  tellCurators(tx, bus, progressEvent, { documentId: version.documentId, indexingStatus: status, progress });
  return true;
}

/** Stores and announces progress at a steady pace. Its signal also aborts when the version is no longer wanted. */
export function trackProgress(scope: Scope, bus: Bus, versionId: string, shutdown: AbortSignal) {
  const unwanted = new AbortController();
  let progress = 0;
  let saving: Promise<void> | null = null;
  const timer = setInterval(() => {
    saving ??= scope
      .transaction((tx) => setIndexingState(tx, bus, versionId, { status: 'running', progress }))
      .then((wanted) => (wanted ? undefined : unwanted.abort()))
      // The job meets the same fault at its next step, and reports it there.
      .catch(() => undefined)
      .finally(() => (saving = null));
  }, REPORT_MS);
  return {
    signal: AbortSignal.any([shutdown, unwanted.signal]),
    report: (fraction: number) => void (progress = Math.max(progress, fraction)),
    async stop(): Promise<void> {
      clearInterval(timer);
      await saving;
    },
  };
}
