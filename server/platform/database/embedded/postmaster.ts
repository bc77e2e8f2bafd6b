import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, renameSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '../../errors.js';
import { clearLeftovers, clusterName, readPidFile } from './leftovers.js';
import { spawnOn, type Programs } from './programs.js';
import { afterOurExit } from './watchdog.js';

export interface Postmaster {
  port: number;
  /** Resolves when the server is gone: to false if it was shut down in good order. */
  crashed: Promise<boolean>;
  stop(): Promise<void>;
}

interface Options {
  cluster: string;
  programs: Programs;
  report: (message: string) => void;
  port?: number;
}

const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'max_connections=200',
  'log_checkpoints=off',
  // A failed statement and its details may quote patient data.
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
];

/** Someone took the port first, or a killed server's last workers have not noticed yet. */
const PASSING_FAILURE = /could not bind|pre-existing shared memory block/;
const RETRY_FOR_MS = 30_000;
const SLOW_START_MS = 3000;

export async function startPostmaster(options: Options): Promise<Postmaster> {
  const log = `${options.cluster}.log`;
  const deadline = Date.now() + RETRY_FOR_MS;
  if (existsSync(log)) renameSync(log, `${log}.previous`);
  for (;;) {
    await clearLeftovers(options.cluster, options.report);
    const postmaster = await attempt(options, options.port ?? (await freePort()), log);
    if (postmaster) return postmaster;
    const output = readFileSync(log, 'utf8').trim();
    if (!PASSING_FAILURE.test(output) || Date.now() > deadline) {
      throw new StartupError(`The embedded PostgreSQL did not start.\n${output}`);
    }
    await sleep(250);
  }
}

async function attempt({ cluster, programs, report }: Options, port: number, log: string) {
  const settings = [...SETTINGS, `port=${port}`, `cluster_name=${clusterName(cluster)}`];
  const output = openSync(log, 'w', 0o600);
  const child = spawnOn(cluster, programs, {
    name: 'postgres',
    args: (path) => ['-D', path, ...settings.flatMap((setting) => ['-c', setting])],
    output,
  });
  closeSync(output);
  await once(child, 'spawn');

  // SIGINT is PostgreSQL's fast shutdown: it ends the sessions and writes a checkpoint.
  const callOff = afterOurExit('kill', '-INT', String(child.pid));
  const crashed = once(child, 'exit').then(() => {
    callOff();
    return child.exitCode !== 0;
  });
  const stop = async () => {
    child.kill('SIGINT');
    await crashed;
  };

  const slow = setTimeout(() => report('Waiting for the database to be ready'), SLOW_START_MS);
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  while (isRunning() && !readPidFile(cluster).isReady) await sleep(20);
  clearTimeout(slow);
  return isRunning() ? { port, crashed, stop } : undefined;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
