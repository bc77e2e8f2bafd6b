import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { migrations } from '../../migrations/index.js';
import { openPlatform } from '../../platform/platform.js';
import { readSettings } from '../../platform/settings.js';
import { createTestDatabase, describeWith, qdrantLacking, startQdrant } from '../../testing/services/index.js';
import { createTenant } from '../tenants/index.js';
import { createEmbeddedIndex } from './embedded/embedded-index.js';
import { connectQdrant } from './qdrant/connect.js';
import { dot } from './vectors.js';

describe('the embedded index', () =>
  conformance(async () => ({ backend: createEmbeddedIndex(), newScope: async () => ({ tenantId: randomUUID() }) })));

describeWith(['qdrant'], 'Qdrant', () => {
  for (const [name, tier, options] of [
    ['shared', 'shared', {}],
    ['dedicated', 'dedicated', {}],
    ['isolated', 'isolated', {}],
    ['shared, not in cluster mode', 'shared', { cluster: false }],
  ]) {
    describe.skipIf(qdrantLacking(options))(name, () => conformance(() => openQdrant(tier, options)));
  }
});

async function openQdrant(tier, options) {
  const [server, { url, drop }] = await Promise.all([startQdrant(options), createTestDatabase()]);
  const stops = [server.stop, drop];
  const key = randomBytes(32).toString('base64');
  const settings = readSettings({ ...server.env, WARDBOOK_DATABASE_URL: url, WARDBOOK_MASTER_KEY: key });
  const platform = await openPlatform(settings, migrations, pino({ level: 'silent' }), (stop) => stops.push(stop));
  const model = { id: 'conformance', dimensions: 384 };
  const qdrant = connectQdrant({ ...platform, modelOf: async () => model });
  stops.push(qdrant.close);
  const close = async () => {
    for (const stop of stops.reverse()) await stop();
  };
  const newScope = () =>
    platform.database.system(async (tx) => {
      const { id } = await createTenant(tx, platform.keys, { slug: randomUUID(), name: 'Hospital' });
      await qdrant.tiers.place(tx, id, tier);
      return platform.database.scope(id);
    });
  return { backend: { ...qdrant.backendFor(model), close }, newScope };
}

let seed = 1;
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;

function unitVector(near = new Float32Array(384), noise = 1) {
  const vector = near.map((value) => value + noise * random());
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

const sparse = (weights) => ({ indices: Object.keys(weights).map(Number), values: Object.values(weights) });
const ids = (list) => list.map(({ passageId }) => passageId);

function point({ fields, ...given } = {}) {
  return {
    passageId: randomUUID(),
    versionId: randomUUID(),
    documentId: randomUUID(),
    dense: unitVector(),
    sparse: sparse({ 1: 1 }),
    fields: { collectionId: randomUUID(), specialty: null, sourceType: null, tags: [], year: null, ...fields },
    ...given,
  };
}

/** What every back end must do. `open` gives one, and a way to make the scope of a new tenant in it. */
function conformance(open) {
  let backend, newScope;
  beforeAll(async () => ({ backend, newScope } = await open()));
  afterAll(() => backend.close());

  async function tenantWith(points) {
    const scope = await newScope();
    const write = (work) => backend.write(scope, work);
    const query = (asked) =>
      backend.query(scope, { dense: unitVector(), sparse: sparse({ 1: 1 }), filter: {}, depth: 10, ...asked });
    async function expectToFind(expected, asked) {
      const found = await query(asked);
      expect(ids(found.dense).sort()).toEqual(ids(expected).sort());
      expect(ids(found.sparse).sort()).toEqual(ids(expected).sort());
    }
    if (points.length > 0) await write((writer) => writer.upsert(points));
    return { scope, write, query, expectToFind };
  }

  test('an empty index is at position 0 and finds nothing', async () => {
    const tenant = await tenantWith([]);
    expect(await backend.position(tenant.scope)).toBe(0);
    expect(await tenant.query()).toEqual({ dense: [], sparse: [] });
  });

  test('gives raw dot products, best first, and only keyword candidates that share a term', async () => {
    const dense = unitVector();
    const near = point({ dense: unitVector(dense, 0.1), sparse: sparse({ 1: 0.5, 3: 9 }) });
    const far = point({ dense: unitVector(dense, 0.5), sparse: sparse({ 1: 1, [2 ** 31 - 1]: 2 }) });
    const opposite = point({ dense: dense.map((value) => -value), sparse: sparse({ 3: 1 }) });
    const tenant = await tenantWith([opposite, far, near]);
    const candidate = ({ passageId, documentId }, score) => ({
      passageId,
      documentId,
      score: expect.closeTo(score, 2),
    });

    expect(await tenant.query({ dense, sparse: sparse({ 1: 2, [2 ** 31 - 1]: 3 }) })).toEqual({
      dense: [candidate(near, dot(dense, near.dense)), candidate(far, dot(dense, far.dense)), candidate(opposite, -1)],
      sparse: [candidate(far, 8), candidate(near, 1)],
    });
  });

  test('either side may be missing, from a point or from a query', async () => {
    const [unembedded, wordless] = [point({ dense: null }), point({ sparse: sparse({}) })];
    const tenant = await tenantWith([unembedded, wordless]);
    expect(ids((await tenant.query()).dense)).toEqual(ids([wordless]));
    expect(await tenant.query({ dense: null })).toMatchObject({ dense: [], sparse: [{ score: 1 }] });
    expect(await tenant.query({ sparse: sparse({}) })).toMatchObject({ dense: [{}], sparse: [] });
  });

  test("a neighbour's points are never found, removed or counted", async () => {
    const own = point();
    const tenant = await tenantWith([own]);
    const before = await tenant.query({ dense: own.dense });
    const theirs = Array.from({ length: 50 }, () => point({ dense: own.dense }));
    const neighbour = await tenantWith(theirs);
    await neighbour.write((writer) => writer.keepOnly([{ documentId: own.documentId, versionId: null }]));
    await neighbour.write((writer) => writer.reached(7));

    expect(await tenant.query({ dense: own.dense })).toEqual(before);
    await tenant.expectToFind([], { filter: { documentIds: [theirs[0].documentId] } });
    expect(await backend.position(tenant.scope)).toBe(0);
  });

  test('filters apply before the lists are cut', async () => {
    const dense = unitVector();
    const better = Array.from({ length: 30 }, () => point({ dense, sparse: sparse({ 1: 2 }) }));
    const old = point({ fields: { specialty: 's1', sourceType: 't1', tags: ['a', 'b'], year: 2010 } });
    const recent = point({ fields: { specialty: 's2', sourceType: 't1', tags: ['b'], year: 2020 } });
    const tenant = await tenantWith([...better, old, recent]);

    for (const [filter, expected] of [
      [{ specialty: ['s1'] }, [old]],
      [{ specialty: ['s1', 's2'] }, [old, recent]],
      [{ sourceType: ['t1'], tags: ['a', 'z'] }, [old]],
      [{ specialty: ['s2'], tags: ['a'] }, []],
      [{ yearFrom: 2020 }, [recent]],
      [{ yearTo: 2010 }, [old]],
      [{ yearFrom: 2011, yearTo: 2019 }, []],
      [{ documentIds: [recent.documentId] }, [recent]],
      [{ collectionIds: [old.fields.collectionId] }, [old]],
      [{ exceptDocumentIds: better.map(({ documentId }) => documentId) }, [old, recent]],
    ]) {
      await tenant.expectToFind(expected, { dense, filter, depth: 5 });
    }
  });

  test('a point written again replaces itself', async () => {
    const first = point({ dense: null, sparse: sparse({ 1: 1, 2: 1 }), fields: { year: 2010 } });
    const second = { ...first, dense: unitVector(), sparse: sparse({ 1: 1 }), fields: { ...first.fields, year: 2020 } };
    const tenant = await tenantWith([first]);
    for (let times = 0; times < 3; times++) await tenant.write((writer) => writer.upsert([second]));

    await tenant.expectToFind([second]);
    await tenant.expectToFind([], { filter: { yearTo: 2015 } });
    await tenant.expectToFind([], { dense: null, sparse: sparse({ 2: 1 }) });
  });

  test('keeps only the version named, and the rest score as before', async () => {
    const documentId = randomUUID();
    const replaced = Array.from({ length: 20 }, () => point({ documentId }));
    const [current, deleted, other] = [point({ documentId }), point(), point({ sparse: sparse({ 1: 3 }) })];
    const tenant = await tenantWith([...replaced, current, deleted, other]);
    const kept = [current, { ...deleted, versionId: null }, { documentId: randomUUID(), versionId: null }];
    for (let times = 0; times < 2; times++) await tenant.write((writer) => writer.keepOnly(kept));

    await tenant.expectToFind([current, other]);
    expect(await tenant.query({ dense: other.dense, depth: 1 })).toMatchObject({
      dense: [{ passageId: other.passageId, score: expect.closeTo(1, 2) }],
      sparse: [{ passageId: other.passageId, score: 3 }],
    });
  });

  test('writers take turns, and one that fails keeps the position that it reached', async () => {
    const tenant = await tenantWith([]);
    const step = async (writer) => {
      await sleep(20);
      await writer.reached(writer.position + 1);
    };
    await Promise.all([tenant.write(step), tenant.write(step), tenant.write(step)]);
    const failing = tenant.write((writer) => step(writer).then(() => Promise.reject(new Error('broke off'))));
    await expect(failing).rejects.toThrow('broke off');
    await tenant.write(step);
    expect(await backend.position(tenant.scope)).toBe(5);
  });

  test("a dropped index is empty, and a neighbour's is not", async () => {
    const [own, theirs] = [point(), point()];
    const [tenant, neighbour] = [await tenantWith([own]), await tenantWith([theirs])];
    await tenant.write((writer) => writer.reached(3));
    await backend.drop(tenant.scope);

    expect(await backend.position(tenant.scope)).toBe(0);
    await tenant.write(async () => {});
    await tenant.expectToFind([]);
    await neighbour.expectToFind([theirs]);
  });

  test('finds nearly all of the true nearest among thousands', async () => {
    const topics = Array.from({ length: 20 }, () => unitVector());
    const points = Array.from({ length: 6000 }, (_, at) => point({ dense: unitVector(topics[at % 20], 0.3) }));
    const tenant = await tenantWith(points);
    const dense = unitVector(topics[0], 0.3);
    const truth = points.map((one) => ({ ...one, score: dot(dense, one.dense) })).sort((a, b) => b.score - a.score);

    const found = await tenant.query({ dense, depth: 100 });
    expect([found.dense.length, found.sparse.length]).toEqual([100, 100]);
    expect(ids(truth.slice(0, 100)).filter((id) => ids(found.dense).includes(id)).length).toBeGreaterThanOrEqual(95);
  });
}
