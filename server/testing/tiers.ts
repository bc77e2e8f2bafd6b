import { randomBytes } from 'node:crypto';
import { expect, vi } from 'vitest';
import type { App } from './app.js';
import { addTenant, type Client } from './client.js';
import type { TestQdrant } from './services/index.js';

const SECTIONS = 100;
const TOPICS = ['sepsis', 'asthma', 'stroke', 'burns', 'delirium', 'anaemia', 'gout', 'migraine', 'croup', 'angina'];
const STEPS = [
  'triage',
  'imaging',
  'fluids',
  'dosing',
  'consent',
  'referral',
  'review',
  'transfer',
  'diet',
  'discharge',
];

export type Hospital = Awaited<ReturnType<typeof addHospital>>;

/** A word that no other document has. */
export const rareWord = () => `zq${[...randomBytes(8)].map((byte) => 'bcdfghjkmnpqrtvw'[byte % 16]).join('')}`;

/** A tenant with about this many passages. Its documents share all but one passage each, so few are embedded. */
export async function addHospital(operator: Client, passages: number, fields = {}) {
  const admin = await addTenant(operator, fields);
  const title = `Handbook ${rareWord()}`;
  const common = Array.from({ length: Math.min(passages, SECTIONS) - 1 }, (_, at) => {
    const [topic, step] = [TOPICS[at % 10], STEPS[Math.floor(at / 10)]];
    return `# ${topic} ${step}\n\nFor ${topic}, the ward completes ${step} within ${at + 2} hours.`;
  });
  const anchors = [];
  while (anchors.length * SECTIONS < passages) {
    const word = rareWord();
    const text = [...common, `# Code\n\nThe code word is ${word}.`].join('\n\n');
    anchors.push({ word, ...(await admin.upload(`${word}.md`, text, { title })) });
    // Or several jobs would each embed the passages that all share.
    if (anchors.length === 1) await admin.indexed();
  }
  expect(await admin.indexed(60_000 + passages * 40)).toMatchObject({ failed: 0 });
  const id: string = admin.user.tenantId;
  const read = () => operator.get(`/api/admin/tenants/${id}`);

  return {
    ...admin,
    id,
    title,
    anchors,
    read,
    change: (change: object) => operator.patch(`/api/admin/tenants/${id}`, change),
    arrived: (tier: string, timeout = 90_000 + passages * 40) =>
      vi.waitFor(async () => expect(await read()).toMatchObject({ tier, move: null }), { timeout, interval: 100 }),
    /** Fails unless the index itself, and not the keyword fallback, finds one of its documents. */
    async expectServed() {
      const { word, documentId } = anchors[Math.floor(Math.random() * anchors.length)];
      const reply = await admin.post('/api/medical/search', { query: word });
      expect(reply.degraded).toBeFalsy();
      expect(reply.results.map((result) => result.documentId)).toContain(documentId);
    },
  };
}

export async function collectionsOf(app: App, qdrant: TestQdrant): Promise<string[]> {
  const [{ id }] = await app.sql('select id from installation');
  const { collections } = await qdrant.call('GET', '/collections');
  return collections.map(({ name }) => name).filter((name) => name.includes(id.replaceAll('-', '')));
}

/** Every point in Qdrant that names this tenant or lies in a home of its own, markers aside. */
export async function pointsOf(app: App, qdrant: TestQdrant, tenantId: string) {
  const found = [];
  for (const collection of await collectionsOf(app, qdrant)) {
    for (let offset; offset !== null;) {
      const filter = { must_not: [{ is_empty: { key: 'document' } }] };
      const asked = { filter, offset, limit: 10_000, with_payload: ['tenant'] };
      const page = await qdrant.call('POST', `/collections/${collection}/points/scroll`, asked);
      for (const { id, payload, shard_key: shardKey } of page.points) {
        const tier = collection.endsWith(tenantId) ? 'isolated' : shardKey === tenantId ? 'dedicated' : 'shared';
        if (tier !== 'shared' || payload.tenant === tenantId) found.push({ id, tier, collection, shardKey });
      }
      offset = page.next_page_offset;
    }
  }
  return found;
}

/** Qdrant holds each of the tenant's passages once, in this tier, and nothing else of or with them. */
export async function expectExactCopy(app: App, qdrant: TestQdrant, tenantId: string, tier: string) {
  const passages = await app.sql(
    `select passages.id from passages join documents on current_version_id = version_id
     where documents.tenant_id = '${tenantId}'`,
  );
  const expected = new Set(passages.map(({ id }) => `${tier} ${id}`));
  const extra = (await pointsOf(app, qdrant, tenantId)).filter(
    (point) => !expected.delete(`${point.tier} ${point.id}`),
  );
  expect(passages.length).toBeGreaterThan(0);
  expect({ missing: expected.size, extra: extra.length }).toEqual({ missing: 0, extra: 0 });
}

export async function metricOf(app: App, name: string): Promise<number> {
  const lines = (await (await fetch(`${app.url}/metrics`)).text()).split('\n');
  return lines.filter((line) => line.startsWith(name)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}
