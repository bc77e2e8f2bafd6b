import type { Database } from '../../platform/database/scope.js';
import { route } from '../../platform/http/route.js';
import { IdParams } from '../../platform/validation.js';
import { getSource, openOriginal, Source } from './sources.js';

/** What a citation opens. */
export const sourceRoutes = [
  route({
    http: 'GET /api/library/passages/:id',
    summary: 'Read a cited passage, with its place on the page and its neighbours',
    permission: 'library.read',
    audit: 'passage.read',
    params: IdParams,
    returns: Source,
    async run({ tx, params, note }) {
      const source = await getSource(tx, params.id);
      note({ versionIds: [source.versionId] });
      return source;
    },
  }),

  route({
    http: 'GET /api/library/versions/:id/file',
    summary: 'Download the original file, or a range of it',
    permission: 'library.read',
    audit: 'version.download',
    params: IdParams,
    returns: 'file',
    run: ({ tx, params }, { database }: { database: Database }) =>
      openOriginal(tx, database.scope(tx.tenantId), params.id),
  }),
];
