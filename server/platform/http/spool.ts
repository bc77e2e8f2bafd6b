import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Exchange } from './route.js';

export interface Spool {
  size: number;
  append(chunk: Buffer): Promise<void>;
  read(start: number, length: number): Promise<Buffer>;
}

/** Holds a large body on disk while a slow client sends it. The file has no name, so even a crash leaves nothing. */
export async function openSpool({ defer }: Exchange): Promise<Spool> {
  const path = join(tmpdir(), `wardbook-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  defer(() => file.close());
  await unlink(path);
  const spool: Spool = {
    size: 0,
    async append(chunk) {
      await file.appendFile(chunk);
      spool.size += chunk.length;
    },
    async read(start, length) {
      const buffer = Buffer.allocUnsafeSlow(Math.min(length, spool.size - start));
      const { bytesRead } = await file.read(buffer, 0, buffer.length, start);
      return buffer.subarray(0, bytesRead);
    },
  };
  return spool;
}
