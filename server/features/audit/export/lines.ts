import { z } from 'zod';
import { Checkpoint, type Entry, FORMAT } from '../chain/format.js';

export const jsonLine = (value: object) => `${JSON.stringify(value)}\n`;

/** The first line of an export that can be verified. */
export const HEADER = jsonLine({ type: 'header', format: FORMAT });

export const entryLine = (entry: Entry) => jsonLine(entry.type === 'record' ? { ...entry, mac: undefined } : entry);

// The digest vouches for the rest of a record.
const Content = z.looseObject({ id: z.string().regex(/^-?\d+$/) });

const Line = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('record'),
    seq: z.int(),
    digest: z.string(),
    hash: z.string(),
    record: Content.nullable(),
  }),
  z.strictObject({ type: z.literal('checkpoint'), checkpoint: Checkpoint.strict() }),
  z.strictObject({ type: z.literal('unsealed'), record: Content }),
]);

const isEntry = (value: unknown): value is Entry => Line.safeParse(value).success;

export function parseEntry(text: string, line: number): Entry {
  try {
    const value: unknown = JSON.parse(text);
    // Written any other way, as with a key given twice, a line could say one thing here and another to its reader.
    if (isEntry(value) && JSON.stringify(value) === text) return value;
  } catch {
    // Reported like any other damage.
  }
  return { type: 'unreadable', line };
}
