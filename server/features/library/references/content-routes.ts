import { jsonLines } from '../../../platform/http/json-lines.js';
import { multipart } from '../../../platform/http/multipart.js';
import { Done, route } from '../../../platform/http/route.js';
import { pageOf } from '../../../platform/paging.js';
import { Id, IdParams } from '../../../platform/validation.js';
import { deleteDocument, listDocuments } from '../documents.js';
import { importDocuments } from '../import.js';
import { Document, DocumentQuery, Imported, ImportLine, Uploaded, UploadFields } from '../schemas.js';
import { addUpload, inspectUpload, type UploadNeeds } from '../upload.js';
import { inLibrary } from './libraries.js';

const asOperator = { permission: 'tenants.manage', acrossTenants: true, params: IdParams } as const;

/** A reference library is filled the way that a hospital's own is. */
export const referenceContentRoutes = [
  route({
    ...asOperator,
    http: 'POST /api/admin/reference-libraries/:id/upload',
    summary: 'Add a file to a reference library, or a new version of one',
    audit: 'reference.upload',
    body: multipart(UploadFields),
    returns: Uploaded,
    prepare: inspectUpload,
    async run({ tx, params, body: { file, ...fields }, prepared, note }, needs: UploadNeeds) {
      const accepted = await inLibrary(tx, params.id, (library) => addUpload(library, needs, prepared, fields));
      note({ documentId: accepted.documentId, versionIds: [accepted.versionId] });
      return accepted;
    },
  }),

  route({
    ...asOperator,
    http: 'POST /api/admin/reference-libraries/:id/import',
    summary: 'Add or update many texts in a reference library',
    audit: 'reference.import',
    body: jsonLines(ImportLine),
    returns: Imported,
    run: ({ tx, params, body }, needs: UploadNeeds) =>
      inLibrary(tx, params.id, (library) => importDocuments(library, needs, body)),
  }),

  route({
    ...asOperator,
    http: 'GET /api/admin/reference-libraries/:id/documents',
    summary: "List a reference library's documents, newest first",
    audit: 'not audited',
    query: DocumentQuery,
    returns: pageOf(Document),
    run: ({ tx, params, query }) => inLibrary(tx, params.id, (library) => listDocuments(library, query)),
  }),

  route({
    ...asOperator,
    http: 'DELETE /api/admin/reference-libraries/:id/documents/:documentId',
    summary: 'Delete a document from a reference library',
    audit: 'reference.delete_document',
    params: IdParams.extend({ documentId: Id }),
    returns: Done,
    async run({ tx, params: { id, documentId }, note }, needs: UploadNeeds) {
      note({ documentId });
      await inLibrary(tx, id, (library) => deleteDocument(library, needs, documentId));
      return {};
    },
  }),
];
