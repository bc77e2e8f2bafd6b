import { rows, type Scope } from '../../platform/database/scope.js';
import type { IndexFilter, Point } from './backend.js';
import { passageWeights, type TermCounts } from './bm25.js';
import type { Hasher } from './hashes.js';
import type { SearchFilters } from './schemas.js';
import { fromBytes } from './vectors.js';

const POINTS_AT_ONCE = 256;
const NIL_UUID = '00000000-0000-0000-0000-000000000000';

/** For a query that calls `index_entries` "entry" and binds `model`. JSON parses far faster than array literals. */
export const ENTRY_COLUMNS = `to_json(entry.terms) as terms, to_json(entry.counts) as counts,
  (select vector from vectors where tenant_id = entry.tenant_id and model = :model and text_hash = entry.text_hash)`;
export type EntryColumns = TermCounts & { vector: Buffer | null };

export type CurrentVersion = Point['fields'] & { documentId: string; versionId: string };

/** Leaves out the documents that are gone or have nothing published. */
export function currentVersions(scope: Scope, documentIds: string[]): Promise<CurrentVersion[]> {
  return scope.transaction(({ db, tenantId }) =>
    rows<CurrentVersion>(
      db,
      `select document.* from unnest(:documentIds::uuid[]) as asked (id), lateral (
         select id as document_id, current_version_id as version_id, collection_id, specialty, source_type, tags, year
         from documents where id = asked.id and tenant_id = :tenantId and current_version_id is not null
         limit 1) as document`,
      { tenantId, documentIds },
    ),
  );
}

/** Reads the points of some versions, a page at a time and each page in its own transaction. */
export async function* pointsOf(scope: Scope, hasher: Hasher, model: string, versions: CurrentVersion[]) {
  const shared = new Map(versions.map((version) => [version.versionId, sharedByPoints(version, hasher)]));
  let versionIds = [...shared.keys()].sort();
  for (let after = NIL_UUID; versionIds.length > 0;) {
    const entries = await scope.transaction(({ db }) =>
      rows<EntryColumns & { passageId: string; versionId: string }>(
        db,
        `select passage_id, version_id, ${ENTRY_COLUMNS} from (
           select entry.* from unnest(:versionIds::uuid[]) with ordinality as asked (id, place), lateral (
             select * from index_entries
             where version_id = asked.id and passage_id > case place when 1 then :after::uuid else :start::uuid end
             order by passage_id limit :limit) as entry
           order by place, passage_id limit :limit) as entry
         order by version_id, passage_id`,
        { versionIds, after, start: NIL_UUID, model, limit: POINTS_AT_ONCE },
      ),
    );
    const last = entries.at(-1);
    if (!last) return;
    yield entries.flatMap((entry): Point[] => {
      const version = shared.get(entry.versionId);
      const dense = entry.vector && fromBytes(entry.vector);
      return version ? [{ ...version, passageId: entry.passageId, dense, sparse: passageWeights(entry) }] : [];
    });
    if (entries.length < POINTS_AT_ONCE) return;
    versionIds = versionIds.slice(versionIds.indexOf(last.versionId));
    after = last.passageId;
  }
}

function sharedByPoints(
  { documentId, versionId, specialty, sourceType, tags, ...plain }: CurrentVersion,
  hasher: Hasher,
) {
  const fields = {
    ...plain,
    specialty: specialty && hasher.label(specialty),
    sourceType: sourceType && hasher.label(sourceType),
    tags: tags.map(hasher.label),
  };
  return { documentId, versionId, fields };
}

/** Puts a caller's filters in the terms that points are stored in. */
export function indexFilter(filters: SearchFilters, hasher: Hasher): IndexFilter {
  const labels = (values?: string[]) => (values?.length ? values.map(hasher.label) : undefined);
  const ids = (values?: string[]) => (values?.length ? values.map((id) => id.toLowerCase()) : undefined);
  return {
    documentIds: ids(filters.documentIds),
    collectionIds: ids(filters.collectionIds),
    specialty: labels(filters.specialty),
    sourceType: labels(filters.sourceType),
    tags: labels(filters.tags),
    yearFrom: filters.yearFrom,
    yearTo: filters.yearTo,
  };
}
