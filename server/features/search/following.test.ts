import { afterAll, beforeAll, expect, test } from 'vitest';
import { appForSuite } from '../../testing/app.js';
import { addTenant, createClient } from '../../testing/client.js';

const app = appForSuite({ model: false });
// With no Redis, the second replica hears of a change only from the log.
let replica;
beforeAll(async () => (replica = await app.replica()));
afterAll(() => replica?.stop());

async function newHospital() {
  const here = await addTenant(await app.operator());
  const sql = (text) => app.sql(text.replaceAll('OURS', `tenant_id = '${here.user.tenantId}'`));
  return { here, there: createClient(replica.url, here.token), sql };
}

const excerpts = (results) => results.map(({ excerpt }) => excerpt);

test('another replica sees an upload, a new label, a new version and a deletion at once', async () => {
  const { here, there } = await newHospital();
  expect(await there.search('dose')).toEqual([]);

  const { id } = await here.add('dose.txt', 'The dose is 5 mg.');
  expect(excerpts(await there.search('dose'))).toEqual(['The dose is 5 mg.']);

  const filters = { specialty: ['Renal'] };
  expect(await there.search('dose', { filters })).toEqual([]);
  await here.patch(`/api/admin/knowledge/documents/${id}`, { specialty: 'Renal' });
  expect(await there.search('dose', { filters })).toHaveLength(1);

  await here.add('dose.txt', 'The dose is 2 mg.', { replaces: id });
  expect(excerpts(await there.search('dose'))).toEqual(['The dose is 2 mg.']);

  await here.delete(`/api/admin/knowledge/documents/${id}`);
  expect(await there.search('dose')).toEqual([]);
});

test('a stale index cannot show a version that is no longer current', async () => {
  const { here, sql } = await newHospital();
  await here.add('dose.txt', 'The dose is 5 mg.');
  expect(await here.search('dose')).toHaveLength(1);
  await sql('update documents set current_version_id = null where OURS');
  expect(await here.search('dose')).toEqual([]);
});

test('changes that race on two replicas leave a log without gaps, and exact statistics', async () => {
  const { here, there, sql } = await newHospital();
  const lines = (word) => Array.from({ length: 30 }, (_, n) => ({ externalId: `d${n}`, text: `Ward ${n} ${word}.` }));
  await here.import(lines('alpha'));
  await here.indexed();
  const doomed = (await here.search('alpha', { limit: 100 })).filter(({ externalId }) => /^d2\d/.test(externalId));
  await Promise.all([
    there.import(lines('omega').slice(0, 15)),
    ...doomed.map(({ documentId }) => here.delete(`/api/admin/knowledge/documents/${documentId}`)),
  ]);
  await here.indexed();

  for (const client of [here, there]) {
    expect(await client.search('omega', { limit: 100 })).toHaveLength(15);
    expect(await client.search('alpha', { limit: 100 })).toHaveLength(5);
  }
  const log = await sql('select position::int from library_changes where OURS order by 1');
  expect(log.map(({ position }) => position)).toEqual(log.map((_, at) => at + 1));
  expect(await sql('select passages from library_heads where OURS')).toEqual([{ passages: 20 }]);
  expect(await sql('select term, passages from term_statistics where OURS order by 1')).toEqual(
    await sql(
      'select unnest(terms) as term, count(*)::int as passages from index_entries where OURS group by 1 order by 1',
    ),
  );
});

test('a long document is indexed whole, and does not crowd the others out of a grouped search', async () => {
  const { here, there } = await newHospital();
  const sections = Array.from({ length: 600 }, (_, n) => `## Sepsis ${n}\n\nSepsis marker${n}.`);
  await here.add('long.md', sections.join('\n\n'));
  await here.add('short.txt', 'A long note about discharge that mentions sepsis only once, among other things.');

  const grouped = await there.search('sepsis', { groupByDocument: true });
  expect(grouped.map(({ fileName }) => fileName)).toEqual(['long.md', 'short.txt']);
  expect(grouped[1].score).toBeLessThanOrEqual(grouped[0].score);
  for (let first = 0; first < 600; first += 100) {
    const query = Array.from({ length: 100 }, (_, n) => first + n).join(' ');
    expect(await there.search(query, { limit: 100 })).toHaveLength(100);
  }
});
