import { beforeAll, expect, test } from 'vitest';
import { appForSuite } from '../../testing/app.js';
import { addAccount, addTenant, PASSWORD, signIn } from '../../testing/client.js';

const app = appForSuite({ model: false });
let operator;
beforeAll(async () => (operator = await app.operator()));

const accept = (url, password = PASSWORD) =>
  app.anonymous.call('POST', '/api/auth/invitation', { token: url.split('#token=')[1], password });

test('an invitation works once, and a new one replaces it', async () => {
  const invited = await operator.post('/api/admin/users', {
    email: 'new@ward.example',
    name: 'New',
    roles: ['curator'],
  });
  expect(invited).toMatchObject({
    status: 'invited',
    invitationUrl: expect.stringContaining(`${app.url}/invitation#`),
  });
  await expect(signIn(app.url, invited.email, '')).rejects.toThrow('AUTH_FAILED');

  const { invitationUrl } = await operator.post(`/api/admin/users/${invited.id}/invitation`);
  expect((await accept(invited.invitationUrl)).status).toBe(401);
  expect((await accept(invitationUrl, 'aaaaaaaaaaaaaaaa')).error.code).toBe('WEAK_PASSWORD');
  expect((await accept(invitationUrl)).data).toEqual({ email: invited.email, tenant: 'main' });
  expect((await accept(invitationUrl)).status).toBe(401);
  expect((await signIn(app.url, invited.email)).user.permissions).toEqual(['library.read', 'library.write']);
});

test('an admin who is no operator can neither make nor manage one', async () => {
  const admin = await addAccount(operator, ['admin']);
  const other = `/api/admin/users/${operator.user.id}`;
  for (const [method, path, body] of [
    ['POST', '/api/admin/users', { email: 'op@ward.example', name: 'Op', roles: ['operator'] }],
    ['PATCH', `/api/admin/users/${admin.user.id}`, { roles: ['admin', 'operator'] }],
    ['PATCH', other, { status: 'disabled' }],
    ['POST', `${other}/revoke`],
    ['POST', `${other}/invitation`],
  ]) {
    expect((await admin.call(method, path, body)).error?.code, path).toBe('FORBIDDEN');
  }
});

test('a link made before a promotion does not lead to the new role', async () => {
  const invited = await operator.post('/api/admin/users', {
    email: 'up@ward.example',
    name: 'Up',
    roles: ['clinician'],
  });
  await operator.patch(`/api/admin/users/${invited.id}`, { roles: ['operator'] });
  expect((await accept(invited.invitationUrl)).status).toBe(401);
});

test('the last admin stays, even when two remove each other at once', async () => {
  const first = await addTenant(operator);
  const demote = (by, whom) => by.call('PATCH', `/api/admin/users/${whom.user.id}`, { roles: ['clinician'] });
  expect((await demote(first, first)).error.message).toContain('last active admin');
  const second = await addAccount(first, ['admin']);
  const replies = await Promise.all([demote(first, second), demote(second, first)]);
  expect(replies.filter(({ success }) => success)).toHaveLength(1);
});

test('accounts are unique by address, and can be searched and paged', async () => {
  const admin = await addTenant(operator);
  const add = (email) => admin.call('POST', '/api/admin/users', { email, name: '100% Locum', roles: ['clinician'] });
  for (const email of ['c@x.example', 'b@x.example', 'd@x.example']) await add(email);
  expect((await add(' B@X.example')).error.code).toBe('CONFLICT');
  const first = await admin.get('/api/admin/users?q=%25&limit=2');
  const second = await admin.get(`/api/admin/users?q=%25&limit=2&cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items].map(({ email }) => email[0])).toEqual(['b', 'c', 'd']);
  expect(second.nextCursor).toBeNull();
  expect(JSON.stringify(first)).not.toMatch(/scrypt|password/i);
});
