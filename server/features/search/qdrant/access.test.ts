import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { appForTest } from '../../../testing/app.js';
import { describeWith, qdrantForTest } from '../../../testing/services/index.js';
import { addHospital, collectionsOf, expectExactCopy } from '../../../testing/tiers.js';
import { versionProblem } from './inspect.js';
import { signToken } from './tokens.js';

test('a server before 1.16 is refused, with the reason', () => {
  for (const version of ['1.16.0', '1.18.3', '1.100.0', '2.0.0']) expect(versionProblem(version)).toBeNull();
  for (const version of ['1.15.5', '1.9.0', '0.11.7']) expect(versionProblem(version)).toContain('1.16 or later');
  expect(versionProblem(undefined)).toContain('not Qdrant');
});

describeWith(['qdrant'], 'a guarded Qdrant', () => {
  test('is used only with its CA and its key, and the operator is told which is lacking', async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { auth: 'key', tls: true });
    const app = await appForTest({ env: { ...qdrant.env, WARDBOOK_QDRANT_CA: '' }, model: false });
    const operator = await app.operator();
    const status = () => operator.get('/api/admin/index');
    expect(await status()).toMatchObject({ reachable: false, problem: expect.stringContaining('certificate') });

    await app.restart({ ...qdrant.env, WARDBOOK_QDRANT_API_KEY: 'not-the-key' });
    expect((await status()).problem).toContain('refuses WARDBOOK_QDRANT_API_KEY');

    await app.restart(qdrant.env);
    expect(await status()).toMatchObject({ reachable: true, access: 'api_key', version: expect.any(String) });
    await expectExactCopy(app, qdrant, (await addHospital(operator, 5)).id, 'shared');
    expect(app.output()).not.toContain(qdrant.apiKey);
  });

  test("under JWT access control, refuses a suspended tenant's tokens itself", async ({ skip }) => {
    const qdrant = await qdrantForTest(skip, { auth: 'jwt', tls: true });
    const app = await appForTest({ env: qdrant.env });
    const operator = await app.operator();
    const [hospital, neighbour] = [
      await addHospital(operator, 5, { tier: 'isolated' }),
      await addHospital(operator, 5),
    ];
    expect((await operator.get('/api/admin/index')).access).toBe('jwt');
    const names = await collectionsOf(app, qdrant);
    const [collection, shared, grants] = [hospital.id, '_shared', '_tenants'].map((end) =>
      names.find((name) => name.endsWith(end)),
    );
    const token = await signToken(qdrant.apiKey, { tenantId: hospital.id, collection, grants, access: 'r' });
    const read = async (name) => (await qdrant.request('POST', `/collections/${name}/points/scroll`, {}, token)).code;
    expect(decodeJwt(token).exp * 1000 - Date.now()).toBeLessThanOrEqual(120_000);
    expect([await read(collection), await read(shared), await read(grants)]).toEqual([200, 403, 403]);

    // A grant is written again only when a token is refused, so its return shows that searches carry one.
    await qdrant.call('POST', `/collections/${grants}/points/delete?wait=true`, { points: [hospital.id] });
    expect(await read(collection)).toBe(401);
    await hospital.expectServed();
    expect(await read(collection)).toBe(200);

    await hospital.change({ status: 'suspended' });
    await expect.poll(() => read(collection)).toBe(401);
    await neighbour.expectServed();
    await hospital.change({ tier: 'dedicated' });
    await hospital.arrived('dedicated');
    expect(await read(shared)).toBe(401);

    await hospital.change({ status: 'active' });
    await expect.poll(() => read(shared)).toBe(403);
    await expectExactCopy(app, qdrant, hospital.id, 'dedicated');
  });
});
