import { z } from 'zod';
import { jsonLines } from '../../platform/http/json-lines.js';
import { multipart } from '../../platform/http/multipart.js';
import { route } from '../../platform/http/route.js';
import type { Search } from '../search/index.js';
import { countByStatus } from './documents.js';
import { importDocuments } from './import.js';
import { Imported, ImportLine, Uploaded, UploadFields } from './schemas.js';
import { addUpload, inspectUpload, type UploadNeeds } from './upload.js';

export const intakeRoutes = [
  route({
    http: 'POST /api/admin/knowledge/upload',
    summary: 'Add a PDF, Markdown or text file, or a new version of one',
    permission: 'library.write',
    audit: 'document.upload',
    body: multipart(UploadFields),
    returns: Uploaded,
    prepare: inspectUpload,
    async run({ tx, body: { file, ...fields }, prepared, note }, needs: UploadNeeds) {
      const accepted = await addUpload(tx, needs, prepared, fields);
      note({ targetId: accepted.documentId, versionIds: [accepted.versionId] });
      return accepted;
    },
  }),

  route({
    http: 'POST /api/admin/knowledge/import',
    summary: 'Add or update many texts, one JSON object a line',
    permission: 'library.write',
    audit: 'document.import',
    body: jsonLines(ImportLine),
    returns: Imported,
    async run({ tx, body, note }, needs: UploadNeeds) {
      const report = await importDocuments(tx, needs, body);
      note({ accepted: report.accepted, rejected: report.rejectedCount });
      return report;
    },
  }),

  route({
    http: 'GET /api/admin/knowledge/status',
    summary: 'Count the documents in each state of indexing',
    permission: 'library.write',
    audit: 'not audited',
    returns: z.object({ pending: z.int(), running: z.int(), completed: z.int(), failed: z.int() }),
    async run({ tx }, { search }: { search: Search }) {
      const counts = await countByStatus(tx);
      // Documents indexed before the model arrived are not complete again until they have their vectors.
      const awaiting = search.embedder().status().state === 'ready' ? await search.awaitingVectors(tx) : 0;
      const catchingUp = Math.min(awaiting, counts.completed);
      return { ...counts, running: counts.running + catchingUp, completed: counts.completed - catchingUp };
    },
  }),
];
