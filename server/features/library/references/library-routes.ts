import { z } from 'zod';
import { Done, route } from '../../../platform/http/route.js';
import type { Keys } from '../../../platform/keys/keys.js';
import { pageOf } from '../../../platform/paging.js';
import { IdParams, label } from '../../../platform/validation.js';
import { chooseLibrary, createLibrary, deleteLibrary, listLibraries, renameLibrary } from './libraries.js';
import { OfferedLibrary, PublishedLibrary } from './libraries.js';

const Named = z.strictObject({ name: label(200) });

export const referenceLibraryRoutes = [
  route({
    http: 'GET /api/admin/reference-libraries',
    summary: 'List the reference libraries',
    permission: 'tenants.manage',
    audit: 'not audited',
    acrossTenants: true,
    returns: pageOf(PublishedLibrary),
    run: async ({ tx }) => ({ items: await listLibraries(tx), nextCursor: null }),
  }),

  route({
    http: 'POST /api/admin/reference-libraries',
    summary: 'Publish a reference library, which every tenant may read and choose to search',
    permission: 'tenants.manage',
    audit: 'reference.create',
    acrossTenants: true,
    body: Named,
    returns: PublishedLibrary,
    run: ({ tx, body }, { keys }: { keys: Keys }) => createLibrary(tx, keys, body.name),
  }),

  route({
    http: 'PATCH /api/admin/reference-libraries/:id',
    summary: 'Rename a reference library',
    permission: 'tenants.manage',
    audit: 'reference.change',
    acrossTenants: true,
    params: IdParams,
    body: Named,
    returns: PublishedLibrary,
    run: ({ tx, params, body }) => renameLibrary(tx, params.id, body.name),
  }),

  route({
    http: 'DELETE /api/admin/reference-libraries/:id',
    summary: 'Delete a reference library and its documents, for every tenant',
    permission: 'tenants.manage',
    audit: 'reference.delete',
    acrossTenants: true,
    params: IdParams,
    returns: Done,
    async run({ tx, params }) {
      await deleteLibrary(tx, params.id);
      return {};
    },
  }),

  route({
    http: 'GET /api/admin/knowledge/references',
    summary: 'List the reference libraries, and which of them this tenant searches',
    permission: 'library.write',
    audit: 'not audited',
    returns: pageOf(OfferedLibrary),
    run: async ({ tx }) => ({ items: await listLibraries(tx), nextCursor: null }),
  }),

  route({
    http: 'PUT /api/admin/knowledge/references/:id',
    summary: "Choose whether to search a reference library beside the tenant's own",
    permission: 'library.write',
    audit: 'reference.choose',
    params: IdParams,
    body: z.strictObject({ chosen: z.boolean() }),
    returns: OfferedLibrary,
    run({ tx, params, body, note }) {
      note(body);
      return chooseLibrary(tx, params.id, body.chosen);
    },
  }),
];
