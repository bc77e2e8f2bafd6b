import type { Database, Scope, Tx } from '../../platform/database/scope.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { IndexFilter, SparseVector } from './backend.js';
import { inverseFrequency } from './bm25.js';
import { createHasher } from './hashes.js';
import { indexFilter } from './points.js';
import type { SearchFilters } from './schemas.js';
import { readStatistics } from './term-statistics.js';

/** One library that a search covers, and the query as its own key hashes it. */
export type Searched = { scope: Scope; position: number; sparse: SparseVector; filter: IndexFilter };

export type WeighedTerm = { term: string; idf: number; passages: number };

/**
 * The tenant's own library first, then the reference libraries that it chose. Words are weighed over all of them
 * together, so that the same passage scores the same in each.
 */
export async function librariesToSearch(
  { database, keys }: { database: Database; keys: Keys },
  scope: Scope,
  words: string[],
  filters: SearchFilters,
): Promise<{ libraries: Searched[]; terms: WeighedTerm[] }> {
  async function measure(tx: Tx) {
    const hasher = createHasher((await keys.of(tx)).termKey);
    return { hasher, scope: database.scope(tx.tenantId), ...(await readStatistics(tx, words.map(hasher.term))) };
  }

  const { own, chosen } = await scope.transaction(async (tx) => ({
    own: await measure(tx),
    chosen: await tx.db('referenceChoices').where({ tenantId: tx.tenantId }).pluck<string[]>('library_id'),
  }));
  const measured = [own, ...(await Promise.all(chosen.map((id) => database.scope(id).transaction(measure))))];

  const size = measured.reduce((sum, { passages }) => sum + passages, 0);
  const terms = words.map((term, at) => {
    const passages = measured.reduce((sum, { holding }) => sum + (holding[at] ?? 0), 0);
    return { term, passages, idf: inverseFrequency(passages, size) };
  });
  const libraries = measured.map(({ scope, position, hasher }) => {
    const weights = new Map(terms.map(({ term, idf }) => [hasher.term(term), idf]));
    const sparse = { indices: [...weights.keys()], values: [...weights.values()] };
    return { scope, position, sparse, filter: indexFilter(filters, hasher) };
  });
  return { libraries, terms };
}
