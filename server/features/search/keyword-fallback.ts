import { rows, type Scope } from '../../platform/database/scope.js';
import type { Candidate, Candidates, IndexQuery } from './backend.js';
import { keywordScore, passageWeights, type TermCounts } from './bm25.js';
import type { SearchFilters } from './schemas.js';

/** PostgreSQL picks this many times the depth by the weight of the terms that they hold, and BM25 orders those. */
const SHORTLIST = 3;

const label = (value: string) => `lower(normalize(${value}))`;
const anyLabel = (value: string, list: string) =>
  `(:${list}::text[] is null or ${label(value)} in (select ${label('wanted')} from unnest(:${list}::text[]) as wanted))`;

/** Keyword candidates straight from PostgreSQL, for while the index is away. It reads all of the tenant's entries. */
export async function keywordCandidates(scope: Scope, query: IndexQuery, filters: SearchFilters): Promise<Candidates> {
  const { sparse, filter, depth } = query;
  const labels = (values?: string[]) => (values?.length ? values : null);
  const shortlist = await scope.transaction(({ db, tenantId }) =>
    rows<Omit<Candidate, 'score'> & TermCounts>(
      db,
      `with allowed as materialized (
         select id as document_id, current_version_id as version_id from documents
         where tenant_id = :tenantId and id <> all(:exceptDocumentIds::uuid[])
           and (:documentIds::uuid[] is null or id = any(:documentIds))
           and (:collectionIds::uuid[] is null or collection_id = any(:collectionIds))
           and (:yearFrom::int is null or year >= :yearFrom) and (:yearTo::int is null or year <= :yearTo)
           and ${anyLabel('specialty', 'specialty')} and ${anyLabel('source_type', 'sourceType')}
           and (:tags::text[] is null or exists (select from unnest(tags) as tag where ${anyLabel('tag', 'tags')})))
       select passage_id, document_id, to_json(terms) as terms, to_json(counts) as counts from (
         select * from allowed, lateral (
           select passage_id, terms, counts, (select sum(weight) from unnest(:terms::int[], :weights::real[])
             as asked (term, weight) where term = any(terms)) as held
           from index_entries where version_id = allowed.version_id offset 0) as entry
         where held is not null order by held desc, passage_id limit :limit) as best`,
      {
        tenantId,
        terms: sparse.indices,
        weights: sparse.values,
        limit: depth * SHORTLIST,
        exceptDocumentIds: filter.exceptDocumentIds ?? [],
        documentIds: filter.documentIds ?? null,
        collectionIds: filter.collectionIds ?? null,
        yearFrom: filter.yearFrom ?? null,
        yearTo: filter.yearTo ?? null,
        specialty: labels(filters.specialty),
        sourceType: labels(filters.sourceType),
        tags: labels(filters.tags),
      },
    ),
  );
  const scored = shortlist.map(({ terms, counts, ...ids }) => ({
    ...ids,
    score: keywordScore(sparse, passageWeights({ terms, counts })),
  }));
  return { dense: [], sparse: scored.sort((a, b) => b.score - a.score).slice(0, depth) };
}
