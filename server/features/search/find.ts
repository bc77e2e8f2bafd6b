import type { Scope } from '../../platform/database/scope.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { Log } from '../../platform/logging.js';
import type { Embedder } from '../models/index.js';
import { analyse } from './analyser.js';
import type { Candidate, IndexBackend, IndexQuery } from './backend.js';
import { inverseFrequency } from './bm25.js';
import { headPosition } from './change-log.js';
import type { Follower } from './follower.js';
import { fuse, onePerDocument } from './fusion.js';
import { createHasher } from './hashes.js';
import { type Hit, readHits } from './hits.js';
import { indexFilter } from './points.js';
import type { SearchFilters } from './schemas.js';
import { readStatistics } from './term-statistics.js';

/** Candidates from each side. It does not follow `limit`, so a shorter search is the start of a longer one. */
const DEPTH = 200;

export type SearchRequest = { query: string; limit: number; groupByDocument?: boolean; filters?: SearchFilters };

export type Found = {
  hits: Hit[];
  mode: 'hybrid' | 'keyword';
  /** The query's distinct terms. `passages` is how many of the tenant's passages hold one, whatever the filters. */
  terms: { term: string; idf: number; passages: number }[];
  /** Null in keyword mode. */
  queryVector: Float32Array | null;
};

type Needs = { backend: IndexBackend; follower: Follower; keys: Keys; embedder: Embedder; log: Log };

export async function find(needs: Needs, scope: Scope, request: SearchRequest): Promise<Found> {
  const { backend, follower, keys, embedder } = needs;
  const embedding = embedIfPossible(needs, request.query);
  const hasher = createHasher((await keys.of(scope)).termKey);
  const words = [...new Set(analyse(request.query))];
  const statistics = await scope.transaction((tx) => readStatistics(tx, words.map(hasher.term)));
  await follower.reach(scope, statistics.position);

  const terms = words.map((term, at) => {
    const passages = statistics.holding[at] ?? 0;
    return { term, passages, idf: inverseFrequency(passages, statistics.passages) };
  });
  const weights = new Map(terms.map(({ term, idf }) => [hasher.term(term), idf]));
  const query: IndexQuery = {
    dense: await embedding,
    sparse: { indices: [...weights.keys()], values: [...weights.values()] },
    filter: indexFilter(request.filters ?? {}, hasher),
    depth: DEPTH,
  };

  for (let triesLeft = 2; ; triesLeft--) {
    const ranked = await (request.groupByDocument ? rankDocuments : rankPassages)(backend, scope, query, request.limit);
    const hits = await scope.transaction((tx) => readHits(tx, embedder.modelId, query, ranked));
    if (hits.length === ranked.length || triesLeft === 0) {
      return { hits, mode: query.dense ? 'hybrid' : 'keyword', terms, queryVector: query.dense };
    }
    // A document changed during the search: its new version must not be missed.
    await follower.reach(scope, await scope.transaction(headPosition));
  }
}

async function embedIfPossible({ embedder, log }: Needs, text: string): Promise<Float32Array | null> {
  if (embedder.status().state !== 'ready') return null;
  return embedder.embedQuestion(text).catch((err: unknown) => {
    log.error({ err }, 'A question could not be embedded, so it is searched by keyword only');
    return null;
  });
}

async function rankPassages(backend: IndexBackend, scope: Scope, query: IndexQuery, limit: number) {
  return fuse(await backend.query(scope, query), query.depth).slice(0, limit);
}

/** A few long documents can fill both lists. The search then goes on among the others, which rank after them. */
async function rankDocuments(backend: IndexBackend, scope: Scope, query: IndexQuery, limit: number) {
  const ranked: Candidate[] = [];
  for (let filter = query.filter; ;) {
    const candidates = await backend.query(scope, { ...query, filter });
    const ceiling = ranked.at(-1)?.score ?? 1;
    for (const best of onePerDocument(fuse(candidates, query.depth)))
      ranked.push({ ...best, score: best.score * ceiling });
    const exhausted = candidates.dense.length < query.depth && candidates.sparse.length < query.depth;
    if (exhausted || ranked.length >= limit) return ranked.slice(0, limit);
    filter = { ...filter, exceptDocumentIds: ranked.map(({ documentId }) => documentId) };
  }
}
