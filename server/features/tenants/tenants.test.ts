import { beforeAll, expect, test } from 'vitest';
import { appForSuite } from '../../testing/app.js';
import { addAccount, addTenant, PASSWORD, signIn } from '../../testing/client.js';
import { connectSocket } from '../../testing/socket.js';

const app = appForSuite({ model: false });
let operator;
beforeAll(async () => (operator = await app.operator()));

test('a tenant is made whole or not at all', async () => {
  const create = (slug, password) =>
    operator.call('POST', '/api/admin/tenants', { slug, name: 'North', admin: { email: 'a@north.example', password } });
  expect((await create('North Wing', PASSWORD)).error.details.fields).toHaveProperty('slug');
  expect((await create('north', 'weak')).error.code).toBe('WEAK_PASSWORD');
  const { data } = await create('north');
  expect(data).toMatchObject({ slug: 'north', status: 'active', invitationUrl: expect.stringContaining('#token=') });
  expect((await create('north', PASSWORD)).error.code).toBe('CONFLICT');
  expect((await operator.get('/api/admin/tenants?q=nort')).items).toMatchObject([{ id: data.id }]);
});

test('a suspended tenant cannot sign in until it is resumed, and nobody suspends their own', async () => {
  const { user, call } = await addTenant(operator);
  const setStatus = (id, status) => operator.call('PATCH', `/api/admin/tenants/${id}`, { status });
  await setStatus(user.tenantId, 'suspended');
  await expect(signIn(app.url, user.email)).rejects.toThrow('is suspended');
  await setStatus(user.tenantId, 'active');
  expect((await call('GET', '/api/auth/me')).error.code).toBe('TOKEN_REVOKED');
  expect((await signIn(app.url, user.email)).user.id).toBe(user.id);
  expect((await setStatus(operator.user.tenantId, 'suspended')).error.code).toBe('CONFLICT');
  expect((await operator.get(`/api/admin/tenants/${operator.user.tenantId}`)).status).toBe('active');
});

test('request limits hold by account and by tenant, over HTTP and the socket', async () => {
  const admin = await addTenant(operator);
  const clinician = await addAccount(admin, ['clinician']);
  const limit = (limits) => operator.patch(`/api/admin/tenants/${admin.user.tenantId}`, { limits });
  const statuses = async (client, count) => {
    const seen = [];
    while (seen.length < count) seen.push((await client.call('GET', '/api/auth/me')).status);
    return seen;
  };
  await limit({ userRequestsPerMinute: 2 });
  expect((await limit({ requestsPerMinute: 3 })).limits).toEqual({ userRequestsPerMinute: 2, requestsPerMinute: 3 });
  expect(await statuses(clinician, 4)).toEqual([200, 200, 429, 429]);
  expect(await statuses(admin, 2)).toEqual([200, 429]);
  expect((await (await connectSocket(clinician)).call('session.start', {})).error.code).toBe('RATE_LIMITED');
  await admin.post('/api/auth/logout');
  expect(await statuses(operator, 1)).toEqual([200]);
  await limit({ userRequestsPerMinute: null, requestsPerMinute: null });
  expect(await statuses(clinician, 1)).toEqual([200]);
});
