import { existsSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf, StartupError } from '../../errors.js';
import { chooseAccount } from './account.js';
import { prepareBinaries } from './binaries.js';
import { createCluster, openCluster, SUPERUSER } from './cluster.js';
import { lockDataDir } from './lock.js';
import { startPostmaster, type Postmaster } from './postmaster.js';

export interface EmbeddedPostgres {
  /** A superuser's connection string. */
  url: string;
  stop(): Promise<void>;
}

type Report = (message: string) => void;

/** Runs a private PostgreSQL on `<dataDir>/postgres`, creating it on first use. It does not outlive this process. */
export async function startEmbeddedPostgres(options: { dataDir: string; report: Report }): Promise<EmbeddedPostgres> {
  const { report } = options;
  const dataDir = resolve(options.dataDir);
  const cluster = join(dataDir, 'postgres');
  const undo: (() => Promise<void>)[] = [];
  let stopped: Promise<void> | undefined;
  const unwind = async () => {
    for (const step of undo.toReversed()) await step();
  };

  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    undo.push(await lockDataDir(dataDir));
    const programs = await prepareBinaries(dataDir, chooseAccount(cluster));
    undo.push(programs.release);
    if (!existsSync(cluster) || (await readdir(cluster)).length === 0) {
      report(`Creating the database in ${cluster}`);
      await createCluster(cluster, programs);
    }
    const password = await openCluster(cluster, programs);
    const first = await startPostmaster({ cluster, programs, report });
    undo.push(keepRunning(first, () => startPostmaster({ cluster, programs, report, port: first.port }), report));
    return {
      url: `postgres://${SUPERUSER}:${password}@127.0.0.1:${first.port}/postgres`,
      stop: () => (stopped ??= unwind()),
    };
  } catch (error) {
    await unwind();
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new StartupError(
      `The data folder ${dataDir} cannot be used (${error.message}). It must be a writable folder on a local disk, ` +
        'used by the account that created it. WARDBOOK_DATA_DIR chooses another.',
    );
  }
}

/** Nothing else supervises this server, so we restart it when it is killed. Gives the function that stops it. */
function keepRunning(first: Postmaster, restart: () => Promise<Postmaster>, report: Report): () => Promise<void> {
  let current = first;
  let isStopping = false;
  const supervise = async () => {
    while ((await current.crashed) && !isStopping) {
      report('The database stopped unexpectedly, and is being restarted');
      current = await restart();
      if (isStopping) await current.stop();
    }
  };
  const supervising = supervise().catch((error: unknown) => report(messageOf(error)));
  return async () => {
    isStopping = true;
    await current.stop();
    await supervising;
  };
}
