import { expect, test, vi } from 'vitest';
import { appForTest } from '../../../testing/app.js';
import { describeWith, qdrantForTest } from '../../../testing/services/index.js';
import { addHospital, collectionsOf, expectExactCopy, metricOf } from '../../../testing/tiers.js';
import { startTraffic } from '../../../testing/traffic.js';

const FULL_SIZE = Number(process.env.WARDBOOK_TEST_MOVE_POINTS);
const POINTS = FULL_SIZE || 1000;
const timeout = 240_000 + POINTS * 130;
const TOUR = ['dedicated', 'isolated', 'shared'];

async function setUp(skip, options) {
  const qdrant = await qdrantForTest(skip, options);
  const app = await appForTest({
    env: { ...qdrant.env, WARDBOOK_QDRANT_PROMOTE_POINTS: '0', WARDBOOK_ACCESS_TOKEN_SECONDS: '3600' },
  });
  const operator = await app.operator();
  const [mover, neighbour] = await Promise.all([addHospital(operator, POINTS), addHospital(operator, 30)]);
  expect((await mover.read()).passages).toBeGreaterThanOrEqual(POINTS);

  /** Takes the tenant through every tier under traffic. `midMove` runs once in each move. */
  async function tour(midMove) {
    const traffic = startTraffic([mover, neighbour]);
    const seconds = {};
    for (const tier of TOUR) {
      const [from, started] = [(await mover.read()).tier, Date.now()];
      expect(await mover.change({ tier })).toMatchObject({ tier: from, move: { to: tier, progress: 0 } });
      await midMove(traffic, tier);
      await mover.arrived(tier);
      seconds[tier] = (Date.now() - started) / 1000;
      await traffic.pause();
      await expectExactCopy(app, qdrant, mover.id, tier);
      await expectExactCopy(app, qdrant, neighbour.id, 'shared');
      traffic.resume();
    }
    const seen = await traffic.pause();
    if (FULL_SIZE) console.log(JSON.stringify({ points: POINTS, seconds, ...seen }));
    expect(seen.failures).toEqual([]);
    expect(Math.min(seen.searches, seen.uploads, seen.deletions)).toBeGreaterThan(0);
    const [shared, ...others] = await collectionsOf(app, qdrant);
    expect(others).toEqual([]);
    expect((await qdrant.call('GET', `/collections/${shared}/cluster`)).shard_count).toBe(1);
    return seen;
  }

  const partWay = (least) =>
    vi.waitFor(async () => expect((await mover.read()).move.progress).toBeGreaterThan(least), {
      timeout,
      interval: 20,
    });
  const expectUnfinished = async (tier) =>
    expect(await app.sql(`select move_to from tenants where id = '${mover.id}'`)).toEqual([{ move_to: tier }]);
  return { qdrant, app, tour, partWay, expectUnfinished };
}

describeWith(['qdrant'], 'a tenant goes through every tier while it and a neighbour search, upload and delete', () => {
  test('with no request failed or degraded', { timeout }, async ({ skip }) => {
    const { qdrant, app, tour, partWay } = await setUp(skip);
    expect((await tour(() => partWay(0))).degraded).toBe(0);
    expect(await metricOf(app, 'index_moves_total')).toBe(3);
    if (qdrant.peers[0]) expect(qdrant.peers[0].output().match(/Transfer of shard .* finished/g)).toHaveLength(1);
  });

  test('and Wardbook is killed in each move', { timeout }, async ({ skip }) => {
    const { app, tour, partWay, expectUnfinished } = await setUp(skip);
    await tour(async (traffic, tier) => {
      await partWay(0.1);
      await traffic.withoutWardbook(async () => {
        await app.kill();
        await expectUnfinished(tier);
        // Spares the quick run the ten seconds until the heartbeat lapses.
        if (!FULL_SIZE) await app.sql('delete from replicas');
        await app.restart();
      });
    });
  });

  test('and Qdrant is killed in each move', { timeout }, async ({ skip }) => {
    const { qdrant, tour, partWay, expectUnfinished } = await setUp(skip, { owned: true });
    await tour(async (_, tier) => {
      await partWay(0.1);
      await qdrant.peers[0].kill();
      await expectUnfinished(tier);
      await qdrant.peers[0].restart();
    });
  });
});
