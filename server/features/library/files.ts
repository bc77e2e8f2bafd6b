import type { Scope, Tx } from '../../platform/database/scope.js';
import { found } from '../../platform/errors.js';

const PART_BYTES = 1024 * 1024;
const PARTS_PER_INSERT = 200;

/** Files are kept in rows of 1 MB, so that no query holds a whole one and a range is cheap to read. */
export async function storeFiles({ db }: Tx, files: { versionId: string; content: Buffer }[]): Promise<void> {
  let batch: { versionId: string; part: number; content: Buffer }[] = [];
  let batchBytes = 0;
  for (const { versionId, content } of files) {
    for (let part = 0; part * PART_BYTES < content.length; part += 1) {
      const slice = content.subarray(part * PART_BYTES, (part + 1) * PART_BYTES);
      batch.push({ versionId, part, content: slice });
      batchBytes += slice.length;
      if (batchBytes < PART_BYTES && batch.length < PARTS_PER_INSERT) continue;
      await db('fileParts').insert(batch);
      batch = [];
      batchBytes = 0;
    }
  }
  if (batch.length > 0) await db('fileParts').insert(batch);
}

/** One transaction a part, so that a slow reader holds no connection. */
export async function* readFileRange(scope: Scope, versionId: string, start: number, end: number) {
  for (let part = Math.floor(start / PART_BYTES); part * PART_BYTES < end; part += 1) {
    const row = await scope.transaction(({ db }) =>
      db('fileParts').where({ versionId, part }).first<{ content: Buffer } | undefined>('content'),
    );
    const offset = part * PART_BYTES;
    yield found(row, 'file').content.subarray(Math.max(start - offset, 0), end - offset);
  }
}

export async function readFile(scope: Scope, versionId: string, size: number): Promise<Buffer> {
  const content = Buffer.allocUnsafeSlow(size);
  let offset = 0;
  for await (const part of readFileRange(scope, versionId, 0, size)) offset += part.copy(content, offset);
  return content;
}
