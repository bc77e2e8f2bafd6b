import knex, { type Knex } from 'knex';
import pg from 'pg';
import type { Log } from '../logging.js';

// Counts, sizes and sequence numbers all stay far below 2^53.
pg.types.setTypeParser(pg.types.builtins.INT8, Number);

export function createPool(url: string, size: number, log: Log): Knex {
  return knex({
    client: 'pg',
    connection: { connectionString: url, application_name: 'wardbook', connectionTimeoutMillis: 5000, keepAlive: true },
    pool: { min: 0, max: size, idleTimeoutMillis: 300_000 },
    acquireConnectionTimeout: 15_000,
    // Otherwise a failed query's message carries its values into the log.
    compileSqlOnError: false,
    wrapIdentifier: (name, quote) => quote(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    postProcessResponse: camelCaseResult,
    log: {
      warn: (message: unknown) => log.warn(String(message)),
      error: (message: unknown) => log.error(String(message)),
    },
  });
}

function camelCaseResult(result: unknown): unknown {
  if (result instanceof pg.Result) return Object.assign(result, { rows: result.rows.map(camelCaseRow) });
  return Array.isArray(result) ? result.map(camelCaseRow) : camelCaseRow(result);
}

const camelNames = new Map<string, string>();

function camelCaseRow(row: unknown): unknown {
  if (typeof row !== 'object' || row === null || Object.getPrototypeOf(row) !== Object.prototype) return row;
  const renamed: Record<string, unknown> = {};
  for (const [column, value] of Object.entries(row)) {
    let name = camelNames.get(column);
    if (!name) camelNames.set(column, (name = column.replace(/_([a-z])/g, (_, next: string) => next.toUpperCase())));
    renamed[name] = value;
  }
  return renamed;
}

const LOST_CONNECTION = /^(08|57P0|53300|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN)/;

/** Whether an error says that PostgreSQL is away or overloaded, so that the same call may work later. */
export function isDatabaseAway(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error.name === 'KnexTimeoutError' || /Connection terminated|connection error/i.test(error.message)) return true;
  return 'code' in error && LOST_CONNECTION.test(String(error.code));
}
