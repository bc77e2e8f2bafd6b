import { createHash } from 'node:crypto';
import type { Knex } from 'knex';
import { StartupError } from '../errors.js';
import type { Log } from '../logging.js';
import { rows } from './scope.js';

interface Account {
  name: string;
  database: string;
  bypasses: boolean;
  owns: boolean;
}

/**
 * Gives the role that every transaction runs under. A configured user who owns the tables or can bypass row-level
 * security is swapped for a role that can do neither, wherever the owner is allowed to make one.
 */
export async function prepareRuntimeRole(owner: Knex, runtime: Knex, log: Log): Promise<string> {
  const account = await describe(runtime);
  if (!account.bypasses && !account.owns) {
    await owner.transaction((db) => grant(db, account.name));
    return account.name;
  }
  // Roles belong to the whole cluster, so two installations in one must not share theirs.
  const role = `wardbook_app_${createHash('sha256').update(account.database).digest('hex').slice(0, 8)}`;
  try {
    await owner.transaction(async (db) => {
      await createConfinedRole(db, role);
      await db.raw(`grant ${role} to ${quote(account.name)}`);
      await grant(db, role);
    });
    return role;
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === '42501')) throw error;
  }
  if (account.bypasses) {
    throw new StartupError(
      `The database user ${account.name} bypasses row-level security, and no confined role could be made for it. ` +
        'Give WARDBOOK_DATABASE_URL a user without SUPERUSER or BYPASSRLS.',
    );
  }
  log.warn(
    `Row-level security is forced, but the database user ${account.name} owns the tables and could lift it. This is ` +
      'weaker than a separate role: set WARDBOOK_MIGRATION_DATABASE_URL to the owner and WARDBOOK_DATABASE_URL to another user.',
  );
  return account.name;
}

async function describe(runtime: Knex): Promise<Account> {
  const [account] = await rows<Account>(
    runtime,
    `select rolname as name, current_database() as database, rolsuper or rolbypassrls as bypasses,
       exists (select from pg_class where relname = 'tenants' and pg_has_role(relowner, 'member')) as owns
     from pg_roles where rolname = current_user`,
  );
  if (!account) throw new StartupError('The database user has no role.');
  return account;
}

async function createConfinedRole(db: Knex, role: string): Promise<void> {
  const [existing] = await rows<{ bypasses: boolean }>(
    db,
    'select rolsuper or rolbypassrls as bypasses from pg_roles where rolname = ?',
    [role],
  );
  if (!existing) await db.raw(`create role ${role} nologin`);
  else if (existing.bypasses) {
    throw new StartupError(`The role ${role} can bypass row-level security. Make it NOSUPERUSER NOBYPASSRLS.`);
  }
}

async function grant(db: Knex, role: string): Promise<void> {
  const [current] = await rows<{ schema: string }>(db, 'select current_schema() as schema');
  const schema = quote(current?.schema ?? 'public');
  const grantee = quote(role);
  await db.raw(`
    grant usage on schema ${schema} to ${grantee};
    grant select, insert, update, delete on all tables in schema ${schema} to ${grantee};
    revoke update, delete on audit_records from ${grantee};
    revoke all on knex_migrations, knex_migrations_lock from ${grantee};
  `);
}

function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""').replaceAll('?', '\\?')}"`;
}
