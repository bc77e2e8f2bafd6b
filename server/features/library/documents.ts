import type { Bus } from '../../platform/bus.js';
import { rows, type Tx } from '../../platform/database/scope.js';
import { found } from '../../platform/errors.js';
import { containing, fetchPage } from '../../platform/paging.js';
import type { Search } from '../search/index.js';
import { removedEvent, tellCurators } from './events.js';
import type { Document, DocumentChange, DocumentQuery, IndexingStatus } from './schemas.js';

/** The tenant's own: row-level security alone would also let reference libraries through. */
function documents({ db, tenantId }: Tx) {
  return db('documents as d')
    .join('versions as v', 'v.id', 'd.latestVersionId')
    .where('d.tenantId', tenantId)
    .select('d.*', 'v.id as versionId', 'v.fileName', 'v.mediaType', 'v.bytes', 'v.pages', 'v.progress', 'v.warnings')
    .select('v.status as indexingStatus', 'v.error as indexingError', 'v.passageCount as chunkCount');
}

export async function getDocument(tx: Tx, id: string): Promise<Document> {
  return found(await documents(tx).where('d.id', id).first<Document | undefined>(), 'document');
}

export interface LockedDocument {
  titleGiven: boolean;
  currentVersionId: string | null;
  latestVersionId: string;
}

/** Every change to a document or its versions takes this lock first. */
export function lockDocument({ db, tenantId }: Tx, id: string): Promise<LockedDocument | undefined> {
  return db('documents')
    .where({ tenantId, id })
    .forUpdate()
    .first<LockedDocument | undefined>('titleGiven', 'currentVersionId', 'latestVersionId');
}

/** Newest first. */
export function listDocuments(tx: Tx, { q, status, ...page }: DocumentQuery) {
  const query = documents(tx);
  if (q) query.whereRaw('(d.title ilike :q or v.file_name ilike :q or d.external_id ilike :q)', { q: containing(q) });
  if (status) query.where('v.status', status);
  return fetchPage<Document>(query, page, { by: { 'd.createdAt': 'time', 'd.id': 'uuid' }, descending: true });
}

export async function countByStatus({ db, tenantId }: Tx): Promise<Record<IndexingStatus, number>> {
  const counted = await rows<{ status: IndexingStatus; count: number }>(
    db,
    `select v.status, count(*) from documents d join versions v on v.id = d.latest_version_id
     where d.tenant_id = :tenantId and v.tenant_id = :tenantId group by 1`,
    { tenantId },
  );
  const counts = { pending: 0, running: 0, completed: 0, failed: 0 };
  for (const { status, count } of counted) counts[status] = count;
  return counts;
}

export async function changeDocument(tx: Tx, search: Search, id: string, change: DocumentChange): Promise<void> {
  const { titleGiven, currentVersionId } = found(await lockDocument(tx, id), 'document');
  await tx
    .db('documents')
    .where({ id })
    .update({ ...change, titleGiven: titleGiven || change.title !== undefined });
  if (currentVersionId) await search.refreshDocument(tx, id);
}

export async function deleteDocument(tx: Tx, { search, bus }: { search: Search; bus: Bus }, id: string) {
  const { currentVersionId } = found(await lockDocument(tx, id), 'document');
  // Before the sweep's job row, which is the order that a failing indexing job takes them in.
  await tx.db('versions').where({ tenantId: tx.tenantId, documentId: id }).forUpdate().select('id');
  if (currentVersionId) await search.retractVersion(tx, currentVersionId);
  else await search.sweepVectors(tx);
  await tx.db('documents').where({ id }).delete();
  tellCurators(tx, bus, removedEvent, { documentId: id });
}

export async function defaultCollectionId({ db, tenantId }: Tx): Promise<string> {
  await db('collections').insert({ name: 'Library', isDefault: true }).onConflict().ignore();
  return (await db('collections').where({ tenantId, isDefault: true }).first<{ id: string }>('id')).id;
}
