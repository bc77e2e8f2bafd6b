import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startApp } from './testing/app.js';
import { addAccount, addTenant, createClient } from './testing/client.js';
import { gate, startModelServer } from './testing/model-server.js';
import { createTestDatabase, describeWith, startRedis } from './testing/services/index.js';
import { connectSocket, textOf } from './testing/socket.js';

const QUESTION = 'When is the dressing of a central line changed?';
const WORDS = ['The dressing of a central line', ' is changed by a nurse', ' every 7 days [1].'];

describeWith(['redis'], 'replicas', () => {
  let redis, database, model, replicas, operator, admin;
  const on = (replica, { token }) => createClient(replicas[replica].url, token);
  const metric = async (pattern) => {
    const pages = await Promise.all(replicas.map((app) => app.anonymous.call('GET', '/metrics')));
    return pages.map(({ bytes }) => Number(pattern.exec(bytes)?.[1] ?? 0));
  };
  const untilRedis = (state) =>
    expect
      .poll(() =>
        Promise.all(replicas.map(async (app) => (await app.anonymous.call('GET', '/ready')).dependencies.redis)),
      )
      .toEqual(replicas.map(() => state));

  beforeAll(async () => {
    [redis, database, model] = await Promise.all([startRedis(), createTestDatabase(), startModelServer()]);
    const env = {
      ...model.env,
      WARDBOOK_REDIS_URL: redis.url,
      WARDBOOK_DATABASE_URL: database.url,
      WARDBOOK_MASTER_KEY: randomBytes(32).toString('base64'),
    };
    replicas = await Promise.all([0, 1, 2].map(() => startApp({ env, model: false })));
    operator = await replicas[0].operator();
    admin = await addTenant(operator);
    await admin.add('lines.md', '# Central lines\n\nChange the dressing of a central line every 7 days.');
  });

  afterAll(async () => {
    await Promise.all(replicas?.map((app) => app.stop()) ?? []);
    await Promise.all([redis.stop(), database.drop(), model.close()]);
  });

  /** Asks on the first replica, and takes the answer up on the second while the provider is held. */
  async function changeReplicaMidAnswer(account = admin) {
    const gates = [gate(), gate()];
    model.script({ say: [WORDS[0], gates[0], WORDS[1], gates[1], WORDS[2]] });
    const first = await connectSocket(on(0, account));
    const ids = await first.ask(QUESTION);
    await first.next('message.delta', { index: 1 });
    first.socket.close();
    const had = first.deltas(ids.messageId);
    const second = await connectSocket(on(1, account));
    await second.send('session.start', {
      sessionId: ids.sessionId,
      resume: { messageId: ids.messageId, index: had.length },
    });
    const deltas = () => [...had, ...second.deltas(ids.messageId)];
    async function expectWhole() {
      for (const held of gates) held.release();
      expect(await second.next('message.complete')).toMatchObject({ finishReason: 'stop', content: WORDS.join('') });
      expect([textOf(deltas()), deltas().map(({ index }) => index)]).toEqual([WORDS.join(''), [...deltas().keys()]]);
    }
    return { ids, second, gates, deltas, expectWhole, request: model.requests.at(-1) };
  }

  test('started together on an empty database, they migrate, set up and run each schedule once', async () => {
    expect(replicas.flatMap((app) => app.logs()).filter(({ applied }) => applied)).toHaveLength(1);
    expect(await replicas[0].sql(`select from audit_records where action = 'installation.set_up'`)).toHaveLength(1);
    const pruned = async () => (await metric(/jobs_total{kind="identity.prune".*} (\d+)/)).reduce((a, b) => a + b);
    await expect.poll(pruned).toBeGreaterThan(0);
    expect(await pruned()).toBeLessThanOrEqual((await operator.get('/api/admin/tenants')).items.length);
  });

  test('they share the jobs, run each once, and tell a curator on any of them', async () => {
    const curator = await addTenant(operator);
    const socket = await connectSocket(on(2, curator));
    const indexed = () => metric(/indexing_duration_seconds_count (\d+)/);
    const before = await indexed();
    await curator.import(
      Array.from({ length: 120 }, (_, n) => ({ externalId: `n${n}`, text: `Shelf ${n} holds gauze.` })),
    );
    await curator.indexed();
    const counts = (await indexed()).map((count, at) => count - before[at]);
    expect([counts.reduce((a, b) => a + b), counts.filter(Boolean).length > 1]).toEqual([120, true]);
    await expect.poll(() => socket.all('library.progress', { indexingStatus: 'completed' })).toHaveLength(120);
    for (const replica of replicas.keys())
      expect(await on(replica, curator).search('gauze', { limit: 100 })).toHaveLength(100);
  });

  test('a rate limit is counted across them', async () => {
    const limited = await addTenant(operator, { limits: { requestsPerMinute: 3 } });
    const statuses = [];
    for (const replica of [0, 1, 2, 0, 1])
      statuses.push((await on(replica, limited).call('GET', '/api/auth/me')).status);
    expect(statuses).toEqual([200, 200, 200, 429, 429]);
  });

  test('an answer streams on to another replica, and Redis sees none of its text', async () => {
    const client = new Redis(redis.url);
    const monitor = await client.monitor();
    onTestFinished(() => [client, monitor].forEach((connection) => connection.disconnect()));
    const commands = [];
    monitor.on('monitor', (_, args) => commands.push(args.join(' ')));

    const { gates, deltas, expectWhole } = await changeReplicaMidAnswer();
    gates[0].release();
    await expect.poll(() => textOf(deltas())).toContain('changed by');
    await expectWhole();
    expect(commands.filter((command) => command.startsWith('publish')).length).toBeGreaterThan(5);
    expect(commands.join()).not.toMatch(/dressing|nurse/i);
  });

  test('without Redis, answers arrive whole, stop works, and revoked sign-ins stay out', async ({ skip }) => {
    skip(!redis.kill, 'this Redis is not ours to kill');
    const [early, late] = [await addAccount(admin, ['clinician']), await addAccount(admin, ['clinician'])];
    const limited = await addTenant(operator, { limits: { requestsPerMinute: 1 } });
    await admin.post(`/api/admin/users/${early.user.id}/revoke`);
    const cutOff = await changeReplicaMidAnswer();
    await redis.kill();
    await untilRedis('down');
    await cutOff.expectWhole();

    const stopped = await changeReplicaMidAnswer();
    await stopped.second.send('generation.stop', stopped.ids);
    expect(await stopped.second.next('message.complete')).toMatchObject({ finishReason: 'cancelled' });

    const revoked = await changeReplicaMidAnswer(late);
    await on(2, admin).post(`/api/admin/users/${late.user.id}/revoke`);
    await revoked.second.next('error', { code: 'TOKEN_REVOKED' });
    await expect.poll(() => revoked.request.hungUp).toBe(true);
    await limited.get('/api/auth/me');
    expect((await limited.call('GET', '/api/auth/me')).status).toBe(429);
    await on(1, admin).add('taps.txt', 'Run each tap for a minute.');
    expect((await on(2, admin).search('tap'))[0].excerpt).toContain('each tap');

    await redis.restart();
    await untilRedis('up');
    for (const account of [early, late]) expect((await on(1, account).call('GET', '/api/auth/me')).status).toBe(401);
    const again = await changeReplicaMidAnswer();
    again.gates[0].release();
    await expect.poll(() => textOf(again.deltas())).toContain('changed by');
    await again.expectWhole();
  });

  test('an answer whose replica died ends as interrupted, and can be asked again', async () => {
    const { ids, second } = await changeReplicaMidAnswer();
    await replicas[0].kill();
    expect(await second.next('message.complete')).toMatchObject({ finishReason: 'error' });
    expect((await on(1, admin).get(`/api/sessions/${ids.sessionId}`)).messages[1].status).toBe('interrupted');
    model.script(WORDS.join(''));
    const { messageId } = await second.ask(QUESTION, ids.sessionId);
    expect(await second.next('message.complete', { messageId })).toMatchObject({ finishReason: 'stop' });
  });
});
