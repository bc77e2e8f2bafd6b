import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { appForTest } from '../../../testing/app.js';
import { describeWith, qdrantForTest } from '../../../testing/services/index.js';
import { addHospital, collectionsOf, expectExactCopy } from '../../../testing/tiers.js';
import { startTraffic } from '../../../testing/traffic.js';

describeWith(['qdrant'], 'three peers with two copies of each shard', () => {
  test('killing any one of them fails no question, and degrades none', { timeout: 400_000 }, async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { peers: 3, auth: 'jwt' });
    const app = await appForTest({ env: qdrant.env });
    const operator = await app.operator();
    const tiers = ['shared', 'dedicated', 'isolated'];
    const hospitals = await Promise.all(tiers.map(() => addHospital(operator, 30)));
    for (const [at, tier] of tiers.entries()) await hospitals[at].change({ tier });
    for (const [at, tier] of tiers.entries()) await hospitals[at].arrived(tier);

    async function shardStates() {
      const states = [];
      for (const name of await collectionsOf(app, qdrant)) {
        const { local_shards, remote_shards } = await qdrant.call('GET', `/collections/${name}/cluster`);
        states.push(...[...local_shards, ...remote_shards].map(({ state }) => state));
      }
      return states;
    }
    // The fallback, the promoted shard, the isolated collection and the list of grants.
    const whole = Array(4 * 2).fill('Active');
    expect(await shardStates()).toEqual(whole);

    const traffic = startTraffic(hospitals);
    const peersUp = async () => (await operator.get('/api/admin/index')).peers.filter(({ problem }) => !problem).length;
    for (const peer of qdrant.peers) {
      await peer.kill();
      await expect.poll(peersUp).toBe(2);
      await sleep(2000);
      await traffic.pause();
      traffic.resume();
      await peer.restart();
      await expect.poll(peersUp).toBe(3);
      await expect.poll(shardStates, { timeout: 90_000, interval: 500 }).toEqual(whole);
    }
    const seen = await traffic.pause();
    if (process.env.WARDBOOK_TEST_MOVE_POINTS) console.log(JSON.stringify(seen));
    expect(seen).toMatchObject({ failures: [], degraded: 0 });
    expect(Math.min(seen.questions, seen.uploads, seen.deletions)).toBeGreaterThan(0);
    for (const [at, tier] of tiers.entries()) await expectExactCopy(app, qdrant, hospitals[at].id, tier);
  });
});
