import { cpSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { appForTest } from '../../../testing/app.js';
import { describeWith, qdrantForTest } from '../../../testing/services/index.js';
import { addHospital, collectionsOf, expectExactCopy } from '../../../testing/tiers.js';

const eventually = (check) =>
  expect.poll(() => check().then(() => true), { timeout: 60_000, interval: 300 }).toBe(true);

test('without Qdrant a tier is only recorded, at once', async () => {
  const app = await appForTest({ model: false });
  const operator = await app.operator();
  const hospital = await addHospital(operator, 5, { tier: 'isolated' });
  expect(await hospital.change({ tier: 'dedicated' })).toMatchObject({ tier: 'dedicated', move: null, passages: 5 });
  expect((await operator.get('/api/admin/tenants')).items).toMatchObject([{ tier: 'dedicated' }, { tier: 'shared' }]);
  await expect(hospital.change({ tier: 'gold' })).rejects.toThrow('VALIDATION_ERROR');
  expect(await operator.get('/api/admin/index')).toMatchObject({ backend: 'embedded', reachable: true });
  expect((await operator.call('POST', `/api/admin/tenants/${hospital.id}/reconcile`)).error.code).toBe('CONFLICT');
});

describeWith(['qdrant'], 'Qdrant is filled from PostgreSQL', () => {
  test('when it is connected, emptied or restored, with no search and no embedding', async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { owned: true });
    const [peer] = qdrant.peers;
    const app = await appForTest();
    const operator = await app.operator();
    const hospitals = [];
    for (const [tier, passages] of [
      ['shared', 600],
      ['shared', 5],
      ['dedicated', 5],
      ['isolated', 5],
    ]) {
      hospitals.push({ tier, ...(await addHospital(operator, passages, { tier })) });
    }
    const vectors = () => app.sql('select count(*), max(xmin::text::bigint) from vectors');
    const embedded = await vectors();
    async function expectAllFilled() {
      for (const { id, tier } of hospitals) await eventually(() => expectExactCopy(app, qdrant, id, tier));
      for (const { expectServed } of hospitals) await eventually(expectServed);
    }

    await app.restart(qdrant.env);
    await expectAllFilled();
    await peer.restart({ empty: true });
    await expectAllFilled();

    // The small tenant makes the collection again, and the large one must not take that for its own index.
    const [large, small] = hospitals;
    const shared = (await collectionsOf(app, qdrant)).find((name) => name.endsWith('_shared'));
    await qdrant.call('DELETE', `/collections/${shared}`);
    await eventually(small.expectServed);
    const { word, documentId } = large.anchors[5];
    expect((await large.search(word)).map((result) => result.documentId)).toContain(documentId);
    await expectAllFilled();
    expect(await vectors()).toEqual(embedded);

    await peer.kill();
    cpSync(peer.folder, `${peer.folder}-backup`, { recursive: true });
    await peer.restart();
    await large.add('later.txt', 'Protamine reverses heparin.');
    await large.delete(`/api/admin/knowledge/documents/${large.anchors.pop().documentId}`);
    await eventually(large.expectServed);
    await peer.kill();
    rmSync(peer.folder, { recursive: true });
    renameSync(`${peer.folder}-backup`, peer.folder);
    await peer.restart();
    await expectAllFilled();
  }, 300_000);

  test('a hung Qdrant is soon given up on, and a move says what it waits for', async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { owned: true });
    const app = await appForTest({ env: qdrant.env });
    const operator = await app.operator();
    const hospital = await addHospital(operator, 5);
    const search = () => hospital.post('/api/medical/search', { query: 'sepsis' });

    qdrant.peers[0].freeze();
    expect(await search()).toMatchObject({ degraded: true, results: [{}] });
    const problem = 'Qdrant did not answer within 5 s.';
    await expect.poll(() => operator.get('/api/admin/index')).toMatchObject({ reachable: false, problem });
    const started = Date.now();
    expect(await search()).toMatchObject({ degraded: true });
    expect(Date.now() - started).toBeLessThan(4000);
    expect(await app.anonymous.call('GET', '/ready')).toMatchObject({ status: 200, dependencies: { qdrant: 'down' } });
    await hospital.change({ tier: 'isolated' });
    await expect.poll(hospital.read).toMatchObject({ tier: 'shared', move: { to: 'isolated', error: problem } });

    qdrant.peers[0].thaw();
    await hospital.arrived('isolated');
    await hospital.expectServed();
  });

  test('outside cluster mode it serves two tiers, and the third once the mode is on', async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { cluster: false, owned: true });
    const app = await appForTest();
    const operator = await app.operator();
    const [hospital, recorded] = [
      await addHospital(operator, 5),
      await addHospital(operator, 5, { tier: 'dedicated' }),
    ];
    await app.restart(qdrant.env);

    const reason = expect.stringContaining('not in cluster mode');
    expect(await operator.get('/api/admin/index')).toMatchObject({ clusterMode: false, dedicatedUnavailable: reason });
    await expect(hospital.change({ tier: 'dedicated' })).rejects.toThrow('not in cluster mode');
    await expect.poll(recorded.read).toMatchObject({ tier: 'shared', move: { to: 'dedicated', error: reason } });
    await recorded.expectServed();
    for (const tier of ['isolated', 'shared']) {
      await hospital.change({ tier });
      await hospital.arrived(tier);
      await expectExactCopy(app, qdrant, hospital.id, tier);
    }

    await qdrant.peers[0].restart({ changed: { QDRANT__CLUSTER__ENABLED: 'true' } });
    await recorded.arrived('dedicated');
    await expectExactCopy(app, qdrant, recorded.id, 'dedicated');
    await eventually(() => expectExactCopy(app, qdrant, hospital.id, 'shared'));
    await hospital.expectServed();
  }, 180_000);
});
