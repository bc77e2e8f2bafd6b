import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { StartupError } from '../../errors.js';
import { handOver } from './account.js';
import type { Binaries } from './binaries.js';
import { spawnOn } from './programs.js';

export const SUPERUSER = 'postgres';
export const PASSWORD_FILE = 'wardbook.password';

/** Makes the cluster beside its place and then moves it in, so that an interrupted first start leaves no half of one. */
export async function createCluster(cluster: string, binaries: Binaries): Promise<void> {
  const [parent, prefix] = [dirname(cluster), `${basename(cluster)}.draft-`];
  const discard = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 10 });
  for (const name of await readdir(parent)) if (name.startsWith(prefix)) await discard(join(parent, name));

  const draft = await mkdtemp(join(parent, prefix));
  try {
    await writeFile(join(draft, PASSWORD_FILE), randomBytes(24).toString('hex'), { mode: 0o600 });
    handOver(draft, binaries.account);
    await initdb(draft, binaries);
    await rename(join(draft, PASSWORD_FILE), join(draft, 'cluster', PASSWORD_FILE));
    await rename(join(draft, 'cluster'), cluster);
  } finally {
    await discard(draft);
  }
}

async function initdb(draft: string, binaries: Binaries): Promise<void> {
  const child = spawnOn(draft, binaries, {
    name: 'initdb',
    output: 'pipe',
    args: (path) => [
      `--pgdata=${path}/cluster`,
      `--username=${SUPERUSER}`,
      `--pwfile=${path}/${PASSWORD_FILE}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      // Unicode case rules that need no system locale, and do not shift when the system is upgraded.
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
    ],
  });
  let errors = '';
  child.stdout?.resume();
  child.stderr?.on('data', (chunk) => (errors += String(chunk)));
  await once(child, 'close');
  if (child.exitCode !== 0) throw new StartupError(`The database could not be created.\n${errors.trim()}`);
}

/** Checks that these binaries can open the cluster, and gives its superuser's password. */
export async function openCluster(cluster: string, { major, account }: Binaries): Promise<string> {
  const read = async (name: string) => {
    if (existsSync(join(cluster, name))) return (await readFile(join(cluster, name), 'utf8')).trim();
    throw new StartupError(`${cluster} has no ${name}: it is damaged or not Wardbook's. Restore it or move it away.`);
  };
  const madeBy = await read('PG_VERSION');
  if (madeBy !== major) {
    throw new StartupError(
      `${cluster} was made by PostgreSQL ${madeBy}, and this Wardbook carries PostgreSQL ${major}. Nothing was ` +
        `changed. Use the Wardbook release that made it, or serve it with PostgreSQL ${madeBy} and set ` +
        'WARDBOOK_DATABASE_URL.',
    );
  }
  const password = await read(PASSWORD_FILE);
  // A restored copy often has the wrong owner or mode, and PostgreSQL would refuse it.
  await chmod(cluster, 0o700);
  handOver(cluster, account);
  return password;
}
