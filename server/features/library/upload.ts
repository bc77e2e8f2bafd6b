import { randomUUID } from 'node:crypto';
import { parse } from 'node:path';
import type { Bus } from '../../platform/bus.js';
import type { Tx } from '../../platform/database/scope.js';
import type { UploadedFile } from '../../platform/http/multipart.js';
import type { Jobs } from '../../platform/jobs/job.js';
import type { Search } from '../search/index.js';
import { changeDocument, defaultCollectionId } from './documents.js';
import { progressEvent, tellCurators } from './events.js';
import type { Reader } from './reading/index.js';
import type { DocumentChange } from './schemas.js';
import { addVersions, type NewVersion, sha256Of } from './versions.js';

export type InspectedFile = Omit<NewVersion, 'id' | 'documentId'> & { fileName: string };

export interface UploadNeeds {
  jobs: Jobs;
  bus: Bus;
  search: Search;
}

/** Throws for a file that cannot be read, before anything is stored. */
export async function inspectFile(reader: Reader, fileName: string, content: Buffer): Promise<InspectedFile> {
  return { ...(await reader.inspect({ bytes: content, fileName })), fileName, content, sha256: sha256Of(content) };
}

export async function inspectUpload(
  { body: { file } }: { body: { file: UploadedFile } },
  { reader }: { reader: Reader },
) {
  return inspectFile(reader, file.name, await file.content.read(0, file.content.size));
}

/** A replaced document keeps its id, and search keeps its old version until the new one is indexed. */
export async function addUpload(
  tx: Tx,
  { jobs, bus, search }: UploadNeeds,
  file: InspectedFile,
  { replaces, ...fields }: DocumentChange & { replaces?: string | undefined },
) {
  const documentId = replaces ?? randomUUID();
  const latestVersionId = randomUUID();
  if (replaces) {
    await changeDocument(tx, search, documentId, fields);
    await tx.db('documents').where({ id: documentId }).update({ latestVersionId });
  } else {
    await tx.db('documents').insert({
      ...fields,
      id: documentId,
      latestVersionId,
      collectionId: await defaultCollectionId(tx),
      title: fields.title ?? parse(file.fileName).name,
      titleGiven: fields.title !== undefined,
    });
  }
  await addVersions(tx, jobs, [{ ...file, id: latestVersionId, documentId }]);
  const accepted = { documentId, indexingStatus: 'pending' } as const;
  tellCurators(tx, bus, progressEvent, { ...accepted, progress: 0 });
  return { ...accepted, versionId: latestVersionId };
}
