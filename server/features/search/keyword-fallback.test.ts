import { expect, test } from 'vitest';
import { appForTest } from '../../testing/app.js';
import { addTenant } from '../../testing/client.js';
import { describeWith, qdrantForTest } from '../../testing/services/index.js';
import { freePort } from '../../platform/database/embedded/postmaster.js';

const DOCUMENTS = [
  { externalId: 'adult', text: 'Give adults heparin 80 units/kg as a bolus.', specialty: 'Cardiology', year: 2020 },
  { externalId: 'flush', text: 'Heparin flush: use heparin only for ports.', sourceType: 'policy', tags: ['Lines'] },
  { externalId: 'stop', text: 'Stop heparin six hours before surgery, and tell the anaesthetist.', year: 2024 },
  { externalId: 'other', text: 'Wash your hands before each patient.', specialty: 'cardiology' },
];
const FILTERS = [
  {},
  { specialty: ['CARDIOLOGY'] },
  { sourceType: ['Policy'], tags: ['lines', 'none'] },
  { yearFrom: 2021 },
  { yearTo: 2021, tags: [] },
  { tags: ['none'] },
];

test('PostgreSQL alone gives the ranking, scores and filters of a keyword search in the index', async () => {
  const app = await appForTest({ model: false });
  const [admin, neighbour] = [await app.operator(), await addTenant(await app.operator())];
  await admin.import(DOCUMENTS);
  await neighbour.import([{ externalId: 'theirs', text: 'Heparin bolus, heparin bolus.' }]);
  await Promise.all([admin.indexed(), neighbour.indexed()]);
  const [{ documentId }] = await admin.search('surgery');
  const searchAll = () =>
    Promise.all(
      [...FILTERS, { documentIds: [documentId] }].map(async (filters) => {
        const results = await admin.search('heparin bolus', { filters, groupByDocument: true });
        return results.map(({ externalId, score }) => `${externalId} ${score.toFixed(4)}`);
      }),
    );
  const fromIndex = await searchAll();
  expect(fromIndex.map(({ length }) => length)).toEqual([3, 1, 1, 1, 1, 0, 1]);

  await app.restart({ WARDBOOK_QDRANT_URL: `http://127.0.0.1:${await freePort()}` });
  expect((await app.anonymous.call('GET', '/ready')).dependencies.qdrant).toBe('down');
  expect(await searchAll()).toEqual(fromIndex);
});

describeWith(['qdrant'], 'while Qdrant is down', () => {
  test('answers are marked as degraded, and an upload waits and finishes later', async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { owned: true });
    const app = await appForTest({ env: qdrant.env });
    const admin = await app.operator();
    await admin.import(DOCUMENTS);
    await admin.indexed();
    const ask = () => admin.ask('What heparin bolus do adults get?');
    const answered = { outcome: 'answered', content: expect.stringContaining('80 units/kg') };
    expect(await ask()).toMatchObject({ ...answered, degraded: false });

    await qdrant.peers[0].kill();
    expect(await ask()).toMatchObject({ ...answered, degraded: true });
    const { documentId } = await admin.upload('later.txt', 'Protamine reverses heparin.');
    await expect.poll(() => admin.search('protamine')).toMatchObject([{ documentId }]);
    expect(await admin.get('/api/admin/knowledge/status')).toMatchObject({ running: 1, failed: 0 });

    await qdrant.peers[0].restart();
    expect(await admin.indexed()).toMatchObject({ completed: 5, failed: 0 });
    await expect.poll(ask).toMatchObject({ ...answered, degraded: false });
    const { mode, results } = await admin.post('/api/medical/search', { query: 'protamine' });
    expect([mode, results[0].documentId]).toEqual(['hybrid', documentId]);
  });
});
