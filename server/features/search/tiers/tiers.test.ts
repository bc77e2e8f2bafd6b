import { randomUUID } from 'node:crypto';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { appForSuite } from '../../../testing/app.js';
import { createClient, PASSWORD } from '../../../testing/client.js';
import { describeWith, qdrantForSuite } from '../../../testing/services/index.js';
import { addHospital, collectionsOf, expectExactCopy, metricOf, pointsOf } from '../../../testing/tiers.js';
import { startTraffic } from '../../../testing/traffic.js';

describeWith(['qdrant'], 'tiers in Qdrant', () => {
  const qdrant = qdrantForSuite();
  const limits = {
    WARDBOOK_QDRANT_PROMOTE_POINTS: '250',
    WARDBOOK_QDRANT_MAX_SHARDS: '2',
    WARDBOOK_QDRANT_FALLBACK_WARN_POINTS: '300',
  };
  const app = appForSuite(() => ({ env: { ...qdrant.env, ...limits } }));
  let operator;
  beforeAll(async () => (operator = await app.operator()));
  const status = () => operator.get('/api/admin/index');
  const sharedCollection = async () => (await collectionsOf(app, qdrant)).find((name) => name.endsWith('_shared'));

  async function reconcile({ id }) {
    const path = `/api/admin/tenants/${id}/reconcile`;
    await operator.post(path);
    await expect.poll(() => operator.get(path)).toMatchObject({ running: false });
    return (await operator.get(path)).last;
  }

  test('a tenant starts in its tier, with no text in Qdrant', async () => {
    const hospital = await addHospital(operator, 10, { tier: 'isolated' });
    expect(await hospital.read()).toMatchObject({ tier: 'isolated', move: null, passages: 10 });
    await expectExactCopy(app, qdrant, hospital.id, 'isolated');
    await hospital.add('labels.txt', 'Give heparin.', { specialty: 'Cardiology', sourceType: 'policy' });
    const [{ collection }] = await pointsOf(app, qdrant, hospital.id);
    const stored = await qdrant.request('POST', `/collections/${collection}/points/scroll`, { limit: 100 });
    expect(stored.result.points).toHaveLength(12);
    expect(stored.text).not.toMatch(/heparin|cardiology|policy|sepsis/i);
    expect(await status()).toMatchObject({ backend: 'qdrant', reachable: true, clusterMode: true, problem: null });

    const { config, payload_schema } = await qdrant.call('GET', `/collections/${await sharedCollection()}`);
    expect(config).toMatchObject({ params: { sharding_method: 'custom' }, hnsw_config: { m: 0, payload_m: 16 } });
    expect(payload_schema.tenant.params.is_tenant).toBe(true);
  });

  test("scores depend on neither the tier nor a neighbour's library", async () => {
    const hospital = await addHospital(operator, 60);
    const ranking = () => hospital.search('fluids for sepsis on the ward', { limit: 20 });
    const expected = (await ranking()).map(({ passageId, score }) => ({ passageId, score: expect.closeTo(score, 5) }));
    await addHospital(operator, 40);
    for (const tier of ['shared', 'isolated', 'dedicated', 'shared']) {
      await hospital.change({ tier });
      await hospital.arrived(tier);
      expect(await ranking(), tier).toMatchObject(expected);
    }
  });

  test('a large tenant is promoted by itself, within the limit on shards, and stays demoted', async () => {
    const first = await addHospital(operator, 300);
    await first.arrived('dedicated');
    await expectExactCopy(app, qdrant, first.id, 'dedicated');
    expect((await status()).fallback.warning).toBeNull();

    const second = await addHospital(operator, 300);
    const full = expect.stringContaining('limit of 2 shards');
    expect(await status()).toMatchObject({ shards: { count: 2 }, dedicatedUnavailable: full });
    expect((await status()).fallback.warning).toContain('must fit on one peer');
    await expect(second.change({ tier: 'dedicated' })).rejects.toThrow('limit of 2 shards');
    const admin = { email: 'admin@late.example', password: PASSWORD };
    const late = await operator.call('POST', '/api/admin/tenants', {
      slug: 'late',
      name: 'Late',
      admin,
      tier: 'dedicated',
    });
    expect(late.error).toMatchObject({ code: 'CONFLICT', message: full });

    expect(await first.change({ tier: 'shared' })).toMatchObject({ autoPromote: false });
    await second.arrived('dedicated');
    await second.change({ tier: 'isolated' });
    await second.arrived('isolated');
    await expect.poll(() => metricOf(app, 'index_shards')).toBe(1);
    expect(await first.read()).toMatchObject({ tier: 'shared', move: null });
  });

  test('a move can be redirected and called off, while two replicas write', async () => {
    const hospital = await addHospital(operator, 200);
    const replica = await app.replica();
    onTestFinished(replica.stop);
    const traffic = startTraffic([hospital, { ...hospital, ...createClient(replica.url, hospital.token) }]);
    for (const tier of ['dedicated', 'isolated']) {
      await hospital.change({ tier });
      const building = `select from index_placements where tenant_id = '${hospital.id}' and '${tier}' in (target ->> 'tier', serving ->> 'tier')`;
      await vi.waitFor(async () => expect(await app.sql(building)).toHaveLength(1), { timeout: 30_000, interval: 20 });
    }
    await hospital.change({ tier: 'shared' });
    await expect.poll(() => app.sql(`select from jobs where kind = 'search.upkeep'`), { timeout: 60_000 }).toEqual([]);
    expect(await traffic.pause()).toMatchObject({ failures: [], degraded: 0 });
    expect(await hospital.read()).toMatchObject({ tier: 'shared', move: null });
    await expectExactCopy(app, qdrant, hospital.id, 'shared');
  });

  test('the reconciler mends missing, extra and altered points', async () => {
    const hospital = await addHospital(operator, 20);
    expect(await reconcile(hospital)).toMatchObject({ missing: 0, extra: 0, altered: 0 });
    const before = await hospital.search('ward', { limit: 20 });
    const [lost, relabelled, bent, reweighted] = (await pointsOf(app, qdrant, hospital.id)).map(({ id }) => id);
    const collection = await sharedCollection();
    const tamper = (method, path, body) =>
      qdrant.call(method, `/collections/${collection}/points${path}?wait=true`, { ...body, shard_key: 'fallback' });
    const dense = Array.from({ length: 384 }, (_, at) => Number(at === 0));
    await tamper('POST', '/delete', { points: [lost] });
    await tamper('POST', '/payload', { points: [relabelled], payload: { tenant: operator.user.tenantId } });
    await tamper('PUT', '/vectors', { points: [{ id: bent, vector: { dense } }] });
    await tamper('PUT', '/vectors', {
      points: [{ id: reweighted, vector: { sparse: { indices: [1], values: [1] } } }],
    });
    const payload = { tenant: hospital.id, document: randomUUID() };
    await tamper('PUT', '', { points: [randomUUID(), 7].map((id) => ({ id, vector: { dense }, payload })) });

    expect(await reconcile(hospital)).toMatchObject({ missing: 1, extra: 2, altered: 3 });
    expect(await metricOf(app, 'index_drift_points_total')).toBe(6);
    expect(await hospital.search('ward', { limit: 20 })).toEqual(before);
    expect(await reconcile(hospital)).toMatchObject({ missing: 0, extra: 0, altered: 0 });
  });

  test('an index that is ahead of a restored PostgreSQL is filled again', async () => {
    const hospital = await addHospital(operator, 5);
    const { id } = await hospital.add('later.txt', 'Protamine reverses heparin.');
    const own = `tenant_id = '${hospital.id}'`;
    await app.sql(
      `delete from documents where id = '${id}'; delete from library_changes where ${own} and position = 2;
       update library_heads set position = 1, passages = 5 where ${own};
       update index_placements set position = 1 where ${own}`,
    );
    expect(await hospital.post('/api/medical/search', { query: 'sepsis' })).toMatchObject({ degraded: true });
    await vi.waitFor(hospital.expectServed, { timeout: 30_000, interval: 200 });
    await expectExactCopy(app, qdrant, hospital.id, 'shared');
  });

  test("the reconciler removes what is left of tenants that are gone, and nobody else's", async () => {
    const kept = await addHospital(operator, 5);
    const gone = await Promise.all(
      ['shared', 'dedicated', 'isolated'].map((tier) => addHospital(operator, 5, { tier })),
    );
    const foreign = `/collections/wardbook_${randomUUID()}`;
    await qdrant.call('PUT', foreign, { vectors: {} });
    await app.sql(`delete from tenants where id in (${gone.map(({ id }) => `'${id}'`)})`);

    await reconcile(kept);
    for (const { id } of gone) expect(await pointsOf(app, qdrant, id)).toEqual([]);
    expect(await metricOf(app, 'index_leftovers_total')).toBe(3);
    expect(await qdrant.call('DELETE', foreign)).toBe(true);
    await expectExactCopy(app, qdrant, kept.id, 'shared');
  });

  test('changed storage settings reach the collections that exist', async () => {
    const storage = async () => {
      const { config } = await qdrant.call('GET', `/collections/${await sharedCollection()}`);
      return [config.params.vectors.dense.on_disk, Boolean(config.quantization_config)];
    };
    for (const on of [false, true]) {
      await app.restart({ WARDBOOK_QDRANT_ON_DISK: String(on), WARDBOOK_QDRANT_QUANTIZATION: on ? 'int8' : 'none' });
      await expect.poll(storage).toEqual([on, on]);
    }
  });
});
