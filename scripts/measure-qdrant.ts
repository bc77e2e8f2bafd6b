// Measures the storage settings in the environment, on an otherwise empty Qdrant, with a stopped data folder's vectors.
// Usage: WARDBOOK_QDRANT_URL=... npx tsx scripts/measure-qdrant.ts <data folder> [points]
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import type { Point } from '../server/features/search/backend.js';
import { passageWeights, type TermCounts } from '../server/features/search/bm25.js';
import { watchCluster } from '../server/features/search/qdrant/cluster.js';
import { dropCollection, ensureHome } from '../server/features/search/qdrant/collections.js';
import { storeOf } from '../server/features/search/qdrant/store.js';
import { dot, fromBytes } from '../server/features/search/vectors.js';
import { startEmbeddedPostgres } from '../server/platform/database/embedded/index.js';
import { createPool } from '../server/platform/database/pool.js';
import { rows } from '../server/platform/database/scope.js';
import { readSettings } from '../server/platform/settings.js';

const QUERIES = 100;
const DEPTH = 200;
const [dataDir, size = '20000'] = process.argv.slice(2);
const settings = readSettings(process.env);
if (!dataDir || !settings.QDRANT_URL) throw new Error('Give a data folder, and set WARDBOOK_QDRANT_URL.');
const log = pino({ level: 'warn' });

const postgres = await startEmbeddedPostgres({ dataDir, report: () => {} });
const pool = createPool(postgres.url, 1, log);
const stored = await rows<TermCounts & { vector: Buffer }>(
  pool,
  'select terms, counts, vector from index_entries join vectors using (tenant_id, text_hash) order by text_hash',
);
await pool.destroy().then(postgres.stop);
const real = stored.map((row) => ({ dense: fromBytes(row.vector), sparse: passageWeights(row) }));
const queries = real.splice(0, QUERIES);

/** Past the real passages, each vector is pulled towards another, so that the set grows without duplicates. */
function pointAt(at: number): Point & { dense: Float32Array } {
  const round = Math.floor(at / real.length);
  const [own, other] = [real[at % real.length], real[(at + round * 997) % real.length]];
  if (!own || !other) throw new Error('The data folder holds too few vectors.');
  const sum = own.dense.map((value, index) => value + 0.6 * (other.dense[index] ?? 0));
  const length = Math.hypot(...sum);
  const id = randomUUID();
  const fields = { collectionId: id, specialty: null, sourceType: null, tags: [], year: null };
  return { ...own, passageId: id, versionId: id, documentId: id, fields, dense: sum.map((value) => value / length) };
}

const points = Array.from({ length: Number(size) }, (_, at) => pointAt(at));
const cluster = watchCluster(settings.QDRANT_URL, settings, log, () => {});
const collection_name = `wardbook-measure-${randomUUID()}`;
const copy = { tenantId: randomUUID(), tier: 'isolated', collection: collection_name, marker: randomUUID() } as const;
const store = storeOf(cluster.send, copy);
const allocated = async () =>
  (await cluster.send((api, init) => api.telemetry({ details_level: 1 }, init))).memory?.allocated_bytes as number;
const idle = await allocated();
await ensureHome({ cluster, settings, suspectLoss: () => {} }, copy, queries[0]?.dense.length ?? 0);
await store.plantMarker(0);
await store.upsert(points);
const describe = () => cluster.send((api, init) => api.getCollection({ collection_name }, init));
do await sleep(5000);
while ((await describe()).status !== 'green');

const recall = { first10: 0, all: 0 };
const times: number[] = [];
for (const { dense, sparse } of queries) {
  const exact = points.map((point) => ({ id: point.passageId, score: dot(dense, point.dense) }));
  exact.sort((a, b) => b.score - a.score);
  const terms = { indices: sparse.indices.slice(0, 10), values: sparse.values.slice(0, 10) };
  const started = performance.now();
  const { candidates } = await store.query({ dense, sparse: terms, filter: {}, depth: DEPTH }, 0);
  times.push(performance.now() - started);
  const found = new Set(candidates.dense.map(({ passageId }) => passageId));
  const share = (depth: number) => exact.slice(0, depth).filter(({ id }) => found.has(id)).length / depth / QUERIES;
  recall.first10 += share(10);
  recall.all += share(DEPTH);
}
times.sort((a, b) => a - b);
console.log({
  realPassages: real.length,
  indexedVectors: (await describe()).indexed_vectors_count,
  recall,
  p10Ms: times[QUERIES * 0.1],
  medianMs: times[QUERIES / 2],
  p95Ms: times[QUERIES * 0.95],
  heapMegabytes: ((await allocated()) - idle) / 1e6,
});
await dropCollection(cluster, collection_name);
await cluster.close();
