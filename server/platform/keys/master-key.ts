import { randomBytes } from 'node:crypto';
import { mkdir, open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { StartupError } from '../errors.js';

/** The key in the data folder, made on the first start. Call it only while holding that folder's lock. */
export async function localMasterKey(dataDir: string): Promise<Buffer> {
  const path = join(dataDir, 'master.key');
  const stored = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return null;
    throw new StartupError(`The master key cannot be read: ${error.message}`);
  });
  if (stored !== null) {
    const key = Buffer.from(stored.trim(), 'base64');
    if (key.length !== 32)
      throw new StartupError(`${path} does not hold 32 bytes in base64. Restore it from a backup.`);
    return key;
  }
  const key = randomBytes(32);
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const file = await open(`${path}.new`, 'w', 0o600);
  await file.writeFile(`${key.toString('base64')}\n`);
  await file.sync();
  await file.close();
  await rename(`${path}.new`, path);
  return key;
}
