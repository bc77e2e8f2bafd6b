import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase, describeWith, runSql, startRedis } from './index.js';

test('each test database is separate, and gone once dropped', async () => {
  const [first, second] = await Promise.all([createTestDatabase(), createTestDatabase()]);
  onTestFinished(second.drop);
  await runSql(first.url, 'create table ward (name text)');
  await expect(runSql(second.url, 'select * from ward')).rejects.toThrow('does not exist');
  await first.drop();
  await expect(runSql(first.url, 'select 1')).rejects.toThrow('does not exist');
});

describeWith(['redis'], 'the test Redis', () => {
  test('comes back empty at the same address after it is killed', async ({ skip }) => {
    const redis = await startRedis();
    onTestFinished(redis.stop);
    skip(!redis.kill, 'this Redis is not ours to kill');
    const client = new Redis(redis.url).on('error', () => {});
    onTestFinished(() => client.disconnect());
    await client.set('ward', '7');
    await redis.kill();
    await redis.restart();
    expect(await client.get('ward')).toBeNull();
  });
});
