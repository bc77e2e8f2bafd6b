import { expect, test } from 'vitest';
import { clientAddress } from '../../platform/http/client-address.js';
import { readSettings } from '../../platform/settings.js';
import { appForSuite, OPERATOR_EMAIL } from '../../testing/app.js';
import { PASSWORD } from '../../testing/client.js';
import { connectSocket } from '../../testing/socket.js';

const app = appForSuite({ model: false, env: { WARDBOOK_TRUSTED_PROXIES: 'loopback' } });
const trusting = (list) => readSettings({ WARDBOOK_TRUSTED_PROXIES: list });
const from = (addresses) => ({ 'x-forwarded-for': addresses });

test.each([
  ['', '127.0.0.1', '203.0.113.7', '127.0.0.1'],
  ['10.0.0.0/8', '192.0.2.1', '203.0.113.7, 10.0.0.2', '192.0.2.1'],
  ['10.0.0.0/8', '::ffff:10.0.0.1', '198.51.100.1, 203.0.113.7, 10.0.0.2', '203.0.113.7'],
  ['10.0.0.1', '10.0.0.1', '203.0.113.7:50123', '203.0.113.7'],
  ['loopback, fd00::/8', 'fd00::1', '[2001:DB8::7]:443', '2001:db8::7'],
  ['10.0.0.1', '10.0.0.1', '203.0.113.7, unknown', '10.0.0.1'],
  ['10.0.0.1', '10.0.0.1', undefined, '10.0.0.1'],
])('trusting "%s", a request from %s forwarded for "%s" is from %s', (list, peer, forwarded, client) => {
  expect(clientAddress(peer, from(forwarded), trusting(list))).toBe(client);
});

test.each(['true', '1', 'proxy.example', '10.0.0.0/33', '0.0.0.0/0'])(
  '"%s" is refused as a list of proxies',
  (list) => {
    expect(() => trusting(list)).toThrow('WARDBOOK_TRUSTED_PROXIES must');
  },
);

test("behind a trusted proxy, the client's address is recorded and throttled", async () => {
  const operator = await app.operator();
  const login = (password, addresses) =>
    app.anonymous.call('POST', '/api/auth/login', { email: OPERATOR_EMAIL, password }, from(addresses));
  const forged = from('198.51.100.1, 203.0.113.7');
  const replies = [
    await login(PASSWORD, '203.0.113.7'),
    await operator.call('PATCH', '/api/auth/me', { name: 'Ward Operator' }, forged),
  ];
  for (const transport of ['websocket', 'polling']) {
    const socket = await connectSocket(operator, { extraHeaders: forged, transports: [transport] });
    replies.push(await socket.call('session.start'));
  }
  for (const { trace_id } of replies) {
    expect((await operator.get(`/api/admin/audit?traceId=${trace_id}`)).items).toMatchObject([
      { address: '203.0.113.7' },
    ]);
  }

  await Promise.all(Array.from({ length: 20 }, (_, turn) => login('guess', `198.51.100.${turn}, 203.0.113.7`)));
  expect((await login(PASSWORD, '203.0.113.7')).status).toBe(429);
  expect((await login(PASSWORD, '203.0.113.8')).status).toBe(200);
});
