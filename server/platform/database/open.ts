import type { Knex } from 'knex';
import pg from 'pg';
import { messageOf, StartupError } from '../errors.js';
import type { Log } from '../logging.js';
import { refuseUnprotectedTables } from './policies.js';
import { createPool } from './pool.js';
import { prepareRuntimeRole } from './roles.js';
import { createScopes, type Database } from './scope.js';

export type Migrations = Record<string, { up(db: Knex): Promise<unknown> }>;

export interface OpenDatabase extends Database {
  /** One connection that no request can use up, for the heartbeat. */
  reserved: Database;
  ping(): Promise<void>;
  close(): Promise<void>;
}

interface Options {
  url: string;
  ownerUrl: string | undefined;
  poolSize: number;
  migrations: Migrations;
  log: Log;
}

/** Migrates, settles the runtime role and checks the policies. Replicas that start together take turns. */
export async function openDatabase({ url, ownerUrl, poolSize, migrations, log }: Options): Promise<OpenDatabase> {
  if (ownerUrl) await (await connect(url, 'WARDBOOK_DATABASE_URL')).end();
  const turn = await connect(ownerUrl ?? url, `WARDBOOK_${ownerUrl ? 'MIGRATION_' : ''}DATABASE_URL`);
  const owner = createPool(ownerUrl ?? url, 2, log);
  const [pool, reserve] = [createPool(url, poolSize, log), createPool(url, 1, log)];
  const close = async () => void (await Promise.all([pool.destroy(), reserve.destroy()]));
  try {
    await turn.query(`begin; select pg_advisory_xact_lock(hashtext('wardbook.migrate'))`);
    await migrate(owner, migrations, log);
    await refuseUnprotectedTables(owner);
    const role = await prepareRuntimeRole(owner, pool, log);
    return {
      ...createScopes(pool, role),
      reserved: createScopes(reserve, role),
      ping: async () => void (await reserve.raw('select 1')),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  } finally {
    await Promise.all([turn.end(), owner.destroy()]);
  }
}

async function connect(url: string, setting: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A lost connection also fails the query in progress, which reports it.
  client.on('error', () => undefined);
  try {
    await client.connect();
  } catch (error) {
    throw new StartupError(`PostgreSQL cannot be reached at ${setting}: ${messageOf(error)}`);
  }
  const { rows } = await client.query<{ fit: boolean }>(
    `select current_setting('server_version_num')::int >= 150000 and current_setting('server_encoding') = 'UTF8' as fit`,
  );
  if (rows[0]?.fit) return client;
  await client.end();
  throw new StartupError(`${setting} must name a UTF8 database on PostgreSQL 15 or later.`);
}

async function migrate(owner: Knex, migrations: Migrations, log: Log): Promise<void> {
  const migrationSource: Knex.MigrationSource<[string, Migrations[string]]> = {
    getMigrations: () => Promise.resolve(Object.entries(migrations)),
    getMigrationName: ([name]) => name,
    getMigration: ([, migration]) =>
      Promise.resolve({ up: migration.up, down: () => Promise.reject(new Error('Migrations only go forward.')) }),
  };
  try {
    // Unknown applied migrations are allowed, so that a replica of the previous release can restart mid-upgrade.
    const result: unknown = await owner.migrate.latest({ migrationSource, disableMigrationsListValidation: true });
    const [, applied] = result as [number, string[]];
    if (applied.length > 0) log.info({ applied }, 'Migrated the database');
  } catch (error) {
    throw new StartupError(`The database could not be migrated: ${messageOf(error).slice(-300)}`);
  }
}
