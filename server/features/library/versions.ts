import { createHash } from 'node:crypto';
import type { Tx } from '../../platform/database/scope.js';
import type { Jobs } from '../../platform/jobs/job.js';
import { storeFiles } from './files.js';
import type { MediaType } from './reading/index.js';

export const INDEXING_JOB = 'library.index';

export interface NewVersion {
  id: string;
  documentId: string;
  fileName: string | null;
  mediaType: MediaType;
  pages: number | null;
  content: Buffer;
  sha256: Buffer;
}

export function sha256Of(content: Buffer): Buffer {
  return createHash('sha256').update(content).digest();
}

/** Stores the files, and queues their indexing. Each document must already name its version as the latest. */
export async function addVersions(tx: Tx, jobs: Jobs, versions: NewVersion[]): Promise<void> {
  if (versions.length === 0) return;
  await tx.db('versions').insert(versions.map(({ content, ...version }) => ({ ...version, bytes: content.length })));
  await storeFiles(
    tx,
    versions.map(({ id, content }) => ({ versionId: id, content })),
  );
  await jobs.enqueue(
    tx,
    INDEXING_JOB,
    versions.map(({ id }) => id),
  );
}

/** Gives false if the version had not failed. */
export async function retryVersion(tx: Tx, jobs: Jobs, id: string): Promise<boolean> {
  const reset = { status: 'pending', error: null, progress: 0 };
  if (!(await tx.db('versions').where({ id, status: 'failed' }).update(reset))) return false;
  await jobs.enqueue(tx, INDEXING_JOB, [id]);
  return true;
}
