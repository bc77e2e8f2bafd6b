import type { Bus } from '../../platform/bus.js';
import { AppError } from '../../platform/errors.js';
import { Done, route } from '../../platform/http/route.js';
import type { Jobs } from '../../platform/jobs/job.js';
import { pageOf, PageQuery } from '../../platform/paging.js';
import { IdParams } from '../../platform/validation.js';
import type { Search } from '../search/index.js';
import { changeDocument, deleteDocument, getDocument, listDocuments } from './documents.js';
import { Document, DocumentChange, DocumentQuery } from './schemas.js';
import { listPassages, Passage } from './sources.js';
import { retryVersion } from './versions.js';

export const documentRoutes = [
  route({
    http: 'GET /api/admin/knowledge/documents',
    summary: 'List the documents, newest first',
    permission: 'library.write',
    audit: 'not audited',
    query: DocumentQuery,
    returns: pageOf(Document),
    run: ({ tx, query }) => listDocuments(tx, query),
  }),

  route({
    http: 'GET /api/admin/knowledge/documents/:id',
    summary: "Read a document's details and state",
    permission: 'library.write',
    audit: 'not audited',
    params: IdParams,
    returns: Document,
    run: ({ tx, params }) => getDocument(tx, params.id),
  }),

  route({
    http: 'GET /api/admin/knowledge/documents/:id/passages',
    summary: 'List the passages that search finds, in reading order',
    permission: 'library.write',
    audit: 'document.read',
    params: IdParams,
    query: PageQuery,
    returns: pageOf(Passage),
    async run({ tx, params, query, note }) {
      const document = await getDocument(tx, params.id);
      const versionId = document.currentVersionId ?? document.versionId;
      note({ versionIds: [versionId] });
      return listPassages(tx, versionId, query);
    },
  }),

  route({
    http: 'PATCH /api/admin/knowledge/documents/:id',
    summary: 'Rename a document, or change the fields that search filters by',
    permission: 'library.write',
    audit: 'document.change',
    params: IdParams,
    body: DocumentChange,
    returns: Document,
    async run({ tx, params, body, note }, { search }: { search: Search }) {
      await changeDocument(tx, search, params.id, body);
      note({ changed: Object.keys(body) });
      return getDocument(tx, params.id);
    },
  }),

  route({
    http: 'POST /api/admin/knowledge/documents/:id/retry',
    summary: 'Index a failed document again',
    permission: 'library.write',
    audit: 'document.retry',
    params: IdParams,
    returns: Document,
    async run({ tx, params }, { jobs }: { jobs: Jobs }) {
      const { versionId } = await getDocument(tx, params.id);
      if (!(await retryVersion(tx, jobs, versionId))) throw new AppError('CONFLICT', 'This document has not failed.');
      return getDocument(tx, params.id);
    },
  }),

  route({
    http: 'DELETE /api/admin/knowledge/documents/:id',
    summary: 'Delete a document with all its versions',
    permission: 'library.write',
    audit: 'document.delete',
    params: IdParams,
    returns: Done,
    async run({ tx, params }, needs: { search: Search; bus: Bus }) {
      await deleteDocument(tx, needs, params.id);
      return {};
    },
  }),
];
