import type { KeyObject } from 'node:crypto';
import { z } from 'zod';
import {
  type Checkpoint,
  digestOf,
  type Entry,
  GENESIS,
  hashOf,
  isSigned,
  type Link,
  type Position,
} from './format.js';

const Break = z.object({
  reason: z.enum(['edited', 'removed', 'inserted', 'reordered', 'truncated', 'forged']),
  seq: z.int().nullable().describe('The position in the chain, from 1. Null for a record that has none.'),
  recordId: z.string().nullable().describe('Null where the record is gone.'),
  message: z.string(),
});
type Break = z.infer<typeof Break>;

export const Verdict = z
  .object({
    valid: z.boolean(),
    checked: z.int().describe('How many records were read before the first break.'),
    firstBroken: Break.nullable(),
  })
  .meta({ id: 'AuditVerdict' });
export type Verdict = z.infer<typeof Verdict>;

export interface Trust {
  publicKey: KeyObject;
  /** With it, a rewritten record is found exactly. Without, it is found at the next checkpoint. */
  macOf?: (position: Position) => string;
  /** One that was kept elsewhere. The caller has checked its signature. */
  kept?: Checkpoint | undefined;
}

interface Walk extends Position {
  checked: number;
  /** The first record that no checkpoint has vouched for yet. */
  unsigned: Pick<Break, 'seq' | 'recordId'> | null;
  ended: boolean;
}

const MESSAGES = {
  edited: 'The record is not what was sealed.',
  removed: 'The record at this position is missing.',
  inserted: 'Wardbook did not seal this record here.',
  reordered: 'The record does not follow the one before it: records were moved or renumbered.',
  truncated: 'The log stops before its signed end.',
  forged: 'No valid signature covers this record. It, or one before the next checkpoint, was rewritten.',
};

function broken(reason: Break['reason'], seq: number | null, recordId: string | null = null): Break {
  return { reason, seq, recordId, message: MESSAGES[reason] };
}

/** Walks a chain, from the database or from an export, to its first break. */
export async function verifyChain(entries: AsyncIterable<Entry> | Iterable<Entry>, trust: Trust): Promise<Verdict> {
  const walk: Walk = { seq: 0, hash: GENESIS, checked: 0, unsigned: null, ended: false };
  let first: Break | null = null;
  for await (const entry of entries) {
    if (!first) first = step(walk, entry, trust) ?? againstKept(walk, trust.kept);
    // In a file, the record that belongs at the break may yet turn up, which tells what was done.
    else if (entry.type === 'record' && entry.seq === first.seq && follows(walk, entry) && isIntact(entry)) {
      first =
        first.reason === 'removed'
          ? broken('reordered', first.seq, entry.record?.id)
          : broken('inserted', first.seq, first.recordId);
      break;
    }
    if (first && trust.macOf) break;
  }
  if (!first && (!walk.ended || (trust.kept && trust.kept.seq > walk.seq))) first = broken('truncated', walk.seq + 1);
  return { valid: !first, checked: walk.checked, firstBroken: first };
}

const follows = (walk: Walk, link: Link) => hashOf(walk.hash, link.seq, link.digest) === link.hash;
const isIntact = ({ record, digest }: Link) => record !== null && digestOf(record) === digest;

function step(walk: Walk, entry: Entry, trust: Trust): Break | null {
  if (entry.type === 'unreadable') {
    return { ...broken('edited', walk.seq + 1), message: `Line ${entry.line} was changed or cut short.` };
  }
  if (entry.type === 'unsealed') return broken('inserted', null, entry.record.id);
  return entry.type === 'record' ? passLink(walk, entry, trust) : passCheckpoint(walk, entry.checkpoint, trust);
}

function passLink(walk: Walk, link: Link, { macOf }: Trust): Break | null {
  const seq = walk.seq + 1;
  if (link.seq > seq || !link.record) return broken('removed', seq);
  const recordId = link.record.id;
  if (link.seq < seq || walk.ended) return broken('inserted', seq, recordId);
  if (!isIntact(link)) return broken('edited', seq, recordId);
  if (!follows(walk, link)) return broken('reordered', seq, recordId);
  if (macOf && macOf(link) !== link.mac) return broken('inserted', seq, recordId);
  Object.assign(walk, { seq, hash: link.hash, checked: walk.checked + 1 });
  walk.unsigned ??= { seq, recordId };
  return null;
}

function passCheckpoint(walk: Walk, checkpoint: Checkpoint, { publicKey }: Trust): Break | null {
  const forged = { ...broken('forged', checkpoint.seq), ...walk.unsigned };
  if (!isSigned(checkpoint, publicKey)) return forged;
  if (checkpoint.kind === 'pruned' && walk.seq === 0 && !walk.ended) {
    Object.assign(walk, { seq: checkpoint.seq, hash: checkpoint.hash });
  }
  if (checkpoint.seq > walk.seq) return broken('removed', walk.seq + 1);
  if (checkpoint.seq < walk.seq || checkpoint.hash !== walk.hash) return forged;
  walk.unsigned = null;
  walk.ended ||= checkpoint.kind === 'exported';
  return null;
}

function againstKept({ seq, hash }: Walk, kept: Checkpoint | undefined): Break | null {
  if (kept?.seq !== seq || kept.hash === hash) return null;
  const message = 'The log differs from the kept checkpoint: it was cut at or before this position, and grew again.';
  return { ...broken('truncated', seq), message };
}
