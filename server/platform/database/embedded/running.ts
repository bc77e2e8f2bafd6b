import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, StartupError } from '../../errors.js';
import { PASSWORD_FILE, SUPERUSER } from './cluster.js';
import { type EmbeddedPostgres, startEmbeddedPostgres } from './index.js';
import { readPidFile } from './leftovers.js';
import { DataDirInUse } from './lock.js';

/** For a command: shares the database of a running Wardbook, or else starts it. It never creates one. */
export async function reachEmbeddedPostgres(
  dataDir: string,
  report: (message: string) => void,
): Promise<EmbeddedPostgres> {
  const cluster = join(dataDir, 'postgres');
  if (!existsSync(cluster)) {
    throw new StartupError(
      `There is no database in ${dataDir} that this user can see. Run this as the server's user, with its ` +
        'WARDBOOK_DATA_DIR or WARDBOOK_DATABASE_URL.',
    );
  }
  try {
    return await startEmbeddedPostgres({ dataDir, report });
  } catch (error) {
    if (!(error instanceof DataDirInUse)) throw error;
  }
  const password = await readFile(join(cluster, PASSWORD_FILE), 'utf8').catch((error: unknown) => {
    throw new StartupError(`The database's password cannot be read: ${messageOf(error)}`);
  });
  const { isReady, port } = readPidFile(cluster);
  if (!isReady) throw new StartupError('Wardbook is starting or stopping. Try again in a moment.');
  return { url: `postgres://${SUPERUSER}:${password.trim()}@127.0.0.1:${port}/postgres`, stop: async () => {} };
}
