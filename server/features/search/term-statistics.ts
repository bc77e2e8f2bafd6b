import { rows, type Tx } from '../../platform/database/scope.js';

/** Adds a version's entries to the tenant's counts, or takes them away. The log must be locked. */
export async function countVersion({ db, tenantId }: Tx, versionId: string, sign: 1 | -1): Promise<void> {
  const unused = await rows<{ term: number }>(
    db,
    `with counted as (
       insert into term_statistics as known (term, passages)
       select term, :sign * count(*) from index_entries, unnest(terms) as term where version_id = :versionId group by 1
       on conflict (tenant_id, term) do update set passages = known.passages + excluded.passages
       returning term, passages)
     select term from counted where passages <= 0`,
    { versionId, sign },
  );
  if (unused.length === 0) return;
  const terms = unused.map(({ term }) => term);
  await db.raw('delete from term_statistics where tenant_id = ? and term = any(?)', [tenantId, terms]);
}

/** The log's position, the number of passages and how many hold each term, all as of one moment. */
export async function readStatistics({ db, tenantId }: Tx, terms: number[]) {
  const [head] = await rows<{ position: number; passages: number; holding: number[] }>(
    db,
    `select position, passages, array(
       select coalesce((select passages from term_statistics where tenant_id = :tenantId and term = asked), 0)
       from unnest(:terms::int[]) with ordinality as terms (asked, place) order by place) as holding
     from library_heads where tenant_id = :tenantId`,
    { tenantId, terms },
  );
  return head ?? { position: 0, passages: 0, holding: [] };
}
