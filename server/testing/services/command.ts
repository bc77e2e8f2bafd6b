import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { freePort } from '../../platform/database/embedded/postmaster.js';

const ADMIN = { email: 'admin@ward.example', password: 'lantern-orchid-gravel-47' };

/** A folder of mode 700 that is removed after the test. */
export function privateFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'wardbook-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }), 120_000);
  return folder;
}

/** Starts Wardbook as a terminal would, in a process group of its own, on the embedded database. */
export async function launch(command: string[], dataDir: string, options: SpawnOptions = {}) {
  const port = await freePort();
  const child = spawn(command[0], command.slice(1), {
    ...options,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      PATH: process.env.PATH,
      HOME: dataDir,
      WARDBOOK_PORT: String(port),
      WARDBOOK_DATA_DIR: dataDir,
      WARDBOOK_MODELS_HUB_URL: 'off',
      WARDBOOK_ADMIN_EMAIL: ADMIN.email,
      WARDBOOK_ADMIN_PASSWORD: ADMIN.password,
      ...options.env,
    },
  });
  const pid = Number(child.pid);
  const url = `http://127.0.0.1:${port}`;
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const exited = once(child, 'close').then(() => child.exitCode);
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const pressCtrlC = () => {
    if (isRunning()) process.kill(-pid, 'SIGINT');
    return exited;
  };
  onTestFinished(async () => void (await pressCtrlC()));

  /** Waits until the admin can sign in, and gives the session. */
  async function signIn() {
    while (isRunning()) {
      const response = await fetch(`${url}/api/auth/login`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(ADMIN),
      }).catch(() => undefined);
      if (response?.ok) return (await response.json()).data;
      if (response && response.status < 500) throw new Error(`Sign-in failed: ${await response.text()}`);
      await sleep(200);
    }
    throw new Error(`Wardbook exited:\n${output}`);
  }

  return { pid, url, exited, signIn, pressCtrlC, output: () => output };
}

function processTable() {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,uid=,stat='], { encoding: 'utf8' });
  return stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , , state]) => !state.startsWith('Z'))
    .map(([pid, parent, uid]) => ({ pid: Number(pid), parent: Number(parent), uid: Number(uid) }));
}

export function descendantsOf(pid: number, table = processTable()): number[] {
  return table
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child.pid, ...descendantsOf(child.pid, table)]);
}

export function stillRunning(pids: number[]) {
  return processTable().filter(({ pid }) => pids.includes(pid));
}
