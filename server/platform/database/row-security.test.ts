import { randomBytes } from 'node:crypto';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { appForSuite, appForTest, startApp } from '../../testing/app.js';
import { addTenant } from '../../testing/client.js';
import { createTestDatabase, runSql } from '../../testing/services/index.js';

const asTenant = (role, tenantId) => [`set role ${role}`, `set wardbook.tenant = '${tenantId}'`];

describe('configured with a superuser', () => {
  const app = appForSuite({ model: false });
  const runtimeRole = async () =>
    (await app.sql(`select grantee from information_schema.role_table_grants where grantee like 'wardbook_app_%'`))[0]
      .grantee;

  test("the product's own queries are bound by the policies", async () => {
    const admin = await addTenant(await app.operator());
    await admin.add('a.txt', 'Flush the line with saline.');
    await app.sql('create policy probe on documents as restrictive using (false)');
    const hidden = await admin.get('/api/admin/knowledge/documents');
    await app.sql('drop policy probe on documents');
    expect(hidden.items).toEqual([]);
    expect((await admin.get('/api/admin/knowledge/documents')).items).toHaveLength(1);
    expect(app.output()).not.toContain('weaker');
  });

  test("a query with no filter sees one tenant's rows, and with no tenant sees none", async () => {
    const operator = await app.operator();
    await operator.add('b.txt', 'Check the wristband.');
    await operator.ask('What do I check on the wristband?');
    const [role, { tenantId }] = [await runtimeRole(), (await addTenant(operator)).user];
    const tables = await app.sql(`select table_name from information_schema.columns where column_name = 'tenant_id'`);
    const others = tables
      .map(({ table_name }) => `select from ${table_name} where tenant_id <> '${tenantId}'`)
      .join(' union all ');
    expect((await app.sql(others)).length).toBeGreaterThan(10);
    expect(await app.sql(...asTenant(role, tenantId), others)).toEqual([]);
    expect(await app.sql(`set role ${role}`, others)).toEqual([]);
    expect(
      await app.sql(
        `set role ${role}`,
        `set wardbook.system = 'on'`,
        'select from passages union all select from messages',
      ),
    ).toEqual([]);

    const planted = `insert into collections (tenant_id, name) values ('${operator.user.tenantId}', 'planted')`;
    await expect(app.sql(...asTenant(role, tenantId), planted)).rejects.toThrow(/row-level security/);
    for (const change of [
      'delete from audit_records',
      `update audit_records set action = 'x'`,
      'truncate audit_records',
    ]) {
      await expect(app.sql(...asTenant(role, tenantId), change)).rejects.toThrow(/permission denied/);
    }
  });

  test('the start refuses a tenant table without a forced policy, and a wrong master key', async () => {
    await app.sql('create table stray (tenant_id uuid)', 'alter table passages no force row level security');
    await expect(app.replica()).rejects.toThrow('no forced row-level security policy: passages, stray');
    await app.sql('drop table stray', 'alter table passages force row level security');
    await expect(app.replica({ WARDBOOK_MASTER_KEY: randomBytes(32).toString('base64') })).rejects.toThrow(
      'The master key is not the one',
    );
  });
});

/** A database with a plain owner, and a second user who owns nothing. */
async function plainAccounts(ownerAttributes = '') {
  const database = await createTestDatabase();
  const name = new URL(database.url).pathname.slice(1);
  const [owner, user] = [`${name}_owner`, `${name}_user`];
  await runSql(
    database.url,
    `create role ${owner} login password 'secret' ${ownerAttributes}`,
    `create role ${user} login password 'secret'`,
    `alter database ${name} owner to ${owner}`,
  );
  onTestFinished(async () => {
    await database.drop();
    await runSql(inject('postgresUrl'), `drop role ${owner}, ${user}`);
  });
  const urlOf = (username) => Object.assign(new URL(database.url), { username, password: 'secret' }).href;
  return { owner: urlOf(owner), user: urlOf(user) };
}

async function expectWorking(app) {
  const admin = await addTenant(await app.operator());
  await admin.add('a.txt', 'Flush the line with 10 mL of saline.');
  expect((await admin.ask('What do I flush the line with?')).content).toContain('saline');
  expect(await (await app.operator()).search('flush the line')).toEqual([]);
}

test('given only a plain owner, policies are still forced and the start warns', async () => {
  const { owner } = await plainAccounts();
  const app = await appForTest({ model: false, env: { WARDBOOK_DATABASE_URL: owner } });
  await expectWorking(app);
  expect(app.logs().find(({ msg }) => msg.includes('weaker'))).toMatchObject({ level: 'warn' });
  expect(await app.sql('select from passages union all select from users')).toEqual([]);
});

test('an owner who may create roles gets a confined one', async () => {
  const { owner } = await plainAccounts('createrole');
  const app = await appForTest({ model: false, env: { WARDBOOK_DATABASE_URL: owner } });
  await expectWorking(app);
  await app.restart();
  expect(app.output()).not.toContain('weaker');
});

test('the owner migrates, and a weaker user serves', async () => {
  const { owner, user } = await plainAccounts();
  const env = { WARDBOOK_DATABASE_URL: user, WARDBOOK_MIGRATION_DATABASE_URL: owner };
  const app = await appForTest({ model: false, env });
  await expectWorking(app);
  expect(app.output()).not.toContain('weaker');
  await expect(app.sql('alter table passages disable row level security')).rejects.toThrow(/must be owner/);
});

test('a user who bypasses the policies, and cannot be confined, is refused', async () => {
  const { owner } = await plainAccounts('bypassrls');
  await expect(startApp({ env: { WARDBOOK_DATABASE_URL: owner } })).rejects.toThrow('bypasses row-level security');
});
