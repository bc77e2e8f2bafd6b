import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '../../errors.js';

const PATIENCE_MS = 60_000;

/** Goes on the server's command line, to tell it from a process that was later given the same pid. */
export function clusterName(cluster: string): string {
  const { dev, ino } = statSync(cluster);
  return `wardbook-${dev}-${ino}-db`;
}

export function readPidFile(cluster: string): { pid: number; port: number; isReady: boolean } {
  const lines = readOrEmpty(join(cluster, 'postmaster.pid')).split('\n');
  return { pid: Number(lines[0]), port: Number(lines[3]), isReady: lines[7]?.trim() === 'ready' };
}

/** Stops a server that outlived its Wardbook and removes its pid file. Only for the holder of the folder's lock. */
export async function clearLeftovers(cluster: string, report: (message: string) => void): Promise<void> {
  const { pid } = readPidFile(cluster);
  const isAlive = () => pid > 0 && commandLine(pid).includes(clusterName(cluster));
  if (isAlive()) {
    report('Stopping the database that an earlier run left behind');
    try {
      process.kill(pid, 'SIGINT');
    } catch (error) {
      if (isAlive()) throw error;
    }
    const deadline = Date.now() + PATIENCE_MS;
    while (isAlive()) {
      if (Date.now() > deadline) throw new StartupError(`An earlier PostgreSQL (process ${pid}) does not stop.`);
      await sleep(50);
    }
  }
  rmSync(join(cluster, 'postmaster.pid'), { force: true });
}

function commandLine(pid: number): string {
  if (existsSync('/proc/self')) return readOrEmpty(`/proc/${pid}/cmdline`);
  return spawnSync('ps', ['-ww', '-o', 'command=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
