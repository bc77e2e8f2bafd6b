import { beforeAll, expect, test } from 'vitest';
import { appForSuite } from '../../../testing/app.js';
import { addAccount, addTenant, fileForm } from '../../../testing/client.js';

const SHARED = '# Line care\n\nFlush a peripheral cannula with 10 mL of saline after every use.';
const ONLY_REFERENCE = '# Snake bite\n\nImmobilise the bitten limb with a splint, and never apply a tourniquet.';

const app = appForSuite();
let operator;
beforeAll(async () => (operator = await app.operator()));

async function publish(name) {
  const { id } = await operator.post('/api/admin/reference-libraries', { name });
  const path = `/api/admin/reference-libraries/${id}`;
  await operator.post(`${path}/upload`, fileForm('lines.md', SHARED));
  await operator.post(`${path}/upload`, fileForm('bites.md', ONLY_REFERENCE, { specialty: 'emergency' }));
  const states = async () =>
    (await operator.get(`${path}/documents`)).items.map(({ indexingStatus }) => indexingStatus);
  await expect.poll(states).toEqual(['completed', 'completed']);
  return { id, name, path };
}

const choose = (admin, { id }, chosen) => admin.call('PUT', `/api/admin/knowledge/references/${id}`, { chosen });

test('a tenant that chooses a library searches it beside its own, which comes first at equal relevance', async () => {
  const library = await publish('National formulary');
  const [admin, neighbour] = [await addTenant(operator), await addTenant(operator)];
  const own = await admin.add('lines.md', SHARED);
  const clinician = await addAccount(admin, ['clinician']);
  const bite = 'What do I do with the limb after a snake bite?';
  expect((await clinician.ask(bite)).outcome).toBe('no_evidence');

  expect((await choose(admin, library, true)).data).toEqual({
    id: library.id,
    name: library.name,
    documents: 2,
    chosen: true,
  });
  const referenceLibrary = { id: library.id, name: library.name };
  expect(await clinician.search('flush the cannula', { limit: 2 })).toMatchObject([
    { documentId: own.id, referenceLibrary: null },
    { referenceLibrary },
  ]);
  expect((await clinician.ask('How much saline do I flush a cannula with?')).citations[0].referenceLibrary).toBeNull();
  expect(await clinician.search('care', { filters: { specialty: ['Emergency'] } })).toMatchObject([
    { referenceLibrary },
  ]);
  const [cited] = (await clinician.ask(bite)).citations;
  expect(cited).toMatchObject({ referenceLibrary });
  expect((await clinician.call('GET', `/api/library/versions/${cited.versionId}/file`)).bytes.toString()).toBe(
    ONLY_REFERENCE,
  );

  expect(await neighbour.search('snake bite')).toEqual([]);
  expect((await neighbour.get('/api/admin/knowledge/references')).items).toMatchObject([{ chosen: false }]);
  expect((await operator.get('/api/admin/reference-libraries')).items).toMatchObject([{ chosenBy: 1, documents: 2 }]);

  await choose(admin, library, false);
  expect(await clinician.search('snake bite')).toMatchObject([{ documentId: own.id }]);
  expect((await clinician.get(`/api/library/passages/${cited.passageId}`)).text).toBe(cited.excerpt);
});

test("only the operator changes a library, and its own hospital's documents move no score in it", async () => {
  const library = await publish('Toxicology');
  const admin = await addTenant(operator);
  await choose(admin, library, true);
  const before = await admin.search('splint the limb after a snake bite, and flush');
  const { documentId } = before[0];
  for (const reply of [
    await admin.call('DELETE', `/api/admin/knowledge/documents/${documentId}`),
    await admin.call('PATCH', `/api/admin/knowledge/documents/${documentId}`, { title: 'Ours' }),
    await admin.call('POST', '/api/admin/knowledge/upload', fileForm('a.txt', 'Ours.', { replaces: documentId })),
  ]) {
    expect(reply.status).toBe(404);
  }
  expect((await admin.get('/api/admin/knowledge/documents')).items).toEqual([]);
  expect((await operator.call('POST', '/api/admin/reference-libraries', { name: 'toxicology' })).status).toBe(409);

  await operator.add('own.txt', 'Snake bite, snake bite, snake bite.');
  expect(await admin.search('splint the limb after a snake bite, and flush')).toEqual(before);

  await operator.delete(`${library.path}/documents/${documentId}`);
  expect((await admin.search('snake bite')).map((hit) => hit.documentId)).not.toContain(documentId);
  await operator.delete(library.path);
  expect(await admin.search('flush')).toEqual([]);
});

test("a hospital's id is never taken for a library's", async () => {
  const [admin, other] = [await addTenant(operator), await addTenant(operator)];
  const { id } = await other.add('private.txt', 'Ours alone.');
  const path = `/api/admin/reference-libraries/${other.user.tenantId}`;
  for (const reply of [
    await choose(admin, { id: other.user.tenantId }, true),
    await operator.call('GET', `${path}/documents`),
    await operator.call('POST', `${path}/upload`, fileForm('a.txt', 'Planted.')),
    await operator.call('DELETE', `${path}/documents/${id}`),
    await operator.call('DELETE', path),
  ]) {
    expect(reply.status).toBe(404);
  }
  expect(await other.search('ours')).toMatchObject([{ documentId: id }]);
});
