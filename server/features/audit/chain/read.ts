import type { Scope, Tx } from '../../../platform/database/scope.js';
import { AppError } from '../../../platform/errors.js';
import type { ChainRecord, Entry } from './format.js';
import type { ChainKeys } from './keys.js';
import { checkpointsOf, headOf, latestCheckpoint, linksBetween, strayRecords } from './store.js';

const PAGE = 500;

export type StoredEntry = Entry<ChainRecord>;

/** The next stretch of the chain with each checkpoint after its record, and the position that it reaches. */
export async function readStretch(tx: Tx, after: number, through: number, limit = PAGE) {
  const links = await linksBetween(tx, after, through, limit);
  const reached = links[limit - 1]?.seq ?? through;
  const checkpoints = await checkpointsOf(tx, 'sealed').where('seq', '>', after).where('seq', '<=', reached);
  const entries = [...links, ...checkpoints.map((checkpoint) => ({ type: 'checkpoint', checkpoint }) as const)];
  const seqOf = (entry: (typeof entries)[number]) => (entry.type === 'record' ? entry.seq : entry.checkpoint.seq);
  return { entries: entries.sort((a, b) => seqOf(a) - seqOf(b)), reached };
}

/**
 * The whole chain as it ends now: where pruning left off, the records, a signed end, and any records outside it. No
 * transaction stays open between pages.
 */
export async function* readChain(scope: Scope, keys: ChainKeys): AsyncGenerator<StoredEntry> {
  const start = await scope.transaction((tx) => latestCheckpoint(tx, 'pruned'));
  const head = await scope.transaction((tx) => headOf(tx, keys));
  if (start) yield { type: 'checkpoint', checkpoint: start };
  for (let after = start?.seq ?? 0; after < head.seq;) {
    const { entries, reached } = await scope.transaction(async (tx) => {
      const stretch = await readStretch(tx, after, head.seq);
      if (((await latestCheckpoint(tx, 'pruned'))?.seq ?? 0) <= after) return stretch;
      throw new AppError('CONFLICT', 'Old records were pruned while the log was being read. Try again.');
    });
    yield* entries;
    after = reached;
  }
  if (head.authentic) yield { type: 'checkpoint', checkpoint: keys.sign('exported', head) };
  for (const { record } of await scope.transaction((tx) => strayRecords(tx, PAGE))) yield { type: 'unsealed', record };
}
