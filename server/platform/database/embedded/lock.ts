import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { StartupError } from '../../errors.js';

export class DataDirInUse extends StartupError {}

/**
 * Claims a data folder, and gives the function that frees it. Each claimant listens on a socket of its own and then
 * tries the others. Unlike a pid, a socket falls silent with its process, and means the same in every container.
 */
export async function lockDataDir(dataDir: string): Promise<() => Promise<void>> {
  const folder = openSocketFolder(dataDir);
  const ours = randomBytes(6).toString('hex');
  const server = createServer((socket) => socket.destroy()).unref();
  const unlock = () => new Promise((resolve) => server.close(resolve)).then(folder.close);
  try {
    // The folder guards it; `writableAll` lets the folder's owner test a socket that root left there.
    await once(server.listen({ path: join(folder.path, ours), writableAll: true }), 'listening');
    for (const other of readdirSync(folder.path).filter((name) => name !== ours)) {
      if (await isListening(join(folder.path, other))) {
        throw new DataDirInUse(
          `Another Wardbook is already using ${dataDir}. Stop it first, or set WARDBOOK_DATA_DIR to another folder.`,
        );
      }
      rmSync(join(folder.path, other), { force: true });
    }
    return unlock;
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** A socket's path may have only about 100 bytes, and a data folder's can be longer. */
function openSocketFolder(dataDir: string): { path: string; close: () => void } {
  const hasProc = existsSync('/proc/self/fd');
  const digest = createHash('sha256').update(realpathSync(dataDir)).digest('hex').slice(0, 16);
  const folder = hasProc ? join(dataDir, 'postgres.lock') : `/tmp/wardbook-${digest}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const descriptor = openSync(folder, 'r');
  return { path: hasProc ? `/proc/self/fd/${descriptor}` : folder, close: () => closeSync(descriptor) };
}

function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code !== 'ECONNREFUSED' && code !== 'ENOENT'));
  });
}
