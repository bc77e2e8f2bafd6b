import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { Account } from './account.js';

/** PostgreSQL's programs, and the account that can run them. */
export interface Programs {
  home: string;
  account: Account | undefined;
}

/** The caller's PG* and locale variables must not reach our server, and its messages are matched in English. */
export const PROGRAM_ENV = { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' };

/**
 * Starts a program that works on `folder`. A borrowed account may be unable to pass through the folder's parents, so
 * on Linux it inherits the folder already open, and `args` is given a path that leads through that descriptor.
 */
export function spawnOn(
  folder: string,
  { home, account }: Programs,
  { name, args, output }: { name: string; args: (path: string) => string[]; output: number | 'pipe' },
): ChildProcess {
  const descriptor = openSync(folder, 'r');
  try {
    const path = account && existsSync('/proc/self/fd') ? '/proc/self/fd/3' : folder;
    return spawn(join(home, 'bin', name), args(path), {
      ...account,
      cwd: '/',
      env: PROGRAM_ENV,
      // Out of the terminal's process group, so that on Ctrl-C the app can finish with the database first.
      detached: true,
      stdio: ['ignore', output, output, descriptor],
    });
  } finally {
    closeSync(descriptor);
  }
}
