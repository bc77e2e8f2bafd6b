import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { IndexUnavailable } from '../backend.js';
import { copiesWanted } from '../qdrant/collections.js';
import type { Qdrant } from '../qdrant/context.js';
import { isRefusal } from '../qdrant/failure.js';
import { FALLBACK, type Home } from '../qdrant/homes.js';
import { ofTenant } from '../qdrant/point-format.js';
import { changeShards, dropShard, readShards } from '../qdrant/shards.js';

const POLL_MS = 250;

type Report = (fraction: number) => Promise<void>;

/**
 * Has Qdrant copy a tenant out of the fallback into a new shard. Each step follows from what Qdrant says is there, so
 * it resumes from any. The reverse must never be done: the fallback would serve nobody until the copy ended.
 */
export async function replicateFromFallback({ cluster }: Qdrant, { collection, tenantId }: Home, report: Report) {
  for (; ; await sleep(POLL_MS)) {
    const shards = await readShards(cluster, collection);
    const { copies, transfers } = shards.of(tenantId);
    const incoming = transfers.find(({ to_shard_id }) => to_shard_id === copies[0]?.id);
    const [, done = 0, total = 1] = /(\d+)\/([1-9]\d*)/.exec(incoming?.comment ?? '') ?? [];
    await report(Math.min(Number(done) / Number(total), 1));

    if (incoming) continue;
    if (copies.some(({ state }) => state === 'Active')) return;
    if (copies.length === 0) {
      const key = { shard_key: tenantId, shards_number: 1, replication_factor: 1, initial_state: 'Partial' } as const;
      await cluster.send((api, init) => api.createShardKey({ collection_name: collection, ...key }, init));
    } else if (copies[0]?.state !== 'Partial') {
      await dropShard(cluster, collection, tenantId);
      throw new IndexUnavailable('Qdrant broke off the copy into the new shard, so it is started again.');
    } else if (shards.of(FALLBACK).transfers.length === 0) {
      const points = { from_shard_key: FALLBACK, to_shard_key: tenantId, filter: { must: [ofTenant(tenantId)] } };
      await changeShards(cluster, collection, { replicate_points: points }).catch(unlessAnotherWentFirst);
    }
  }
}

/** Qdrant replicates points only into a shard with one copy. This adds the others, before the shard serves. */
export async function addCopies(qdrant: Qdrant, { collection, tenantId }: Home, report: Report) {
  const { cluster } = qdrant;
  const wanted = await copiesWanted(qdrant);
  for (; ; await sleep(POLL_MS)) {
    const { copies, transfers } = (await readShards(cluster, collection)).of(tenantId);
    const active = copies.filter(({ state }) => state === 'Active');
    if (active.length >= wanted) return;
    await report(active.length / wanted);
    if (transfers.length > 0) continue;

    const [source, dead] = [active[0], copies.find(({ state }) => state === 'Dead')];
    const free = (await cluster.server()).peerIds.filter((id) => !copies.some(({ peerId }) => peerId === id));
    const to_peer_id = free[randomInt(free.length || 1)];
    if (dead) await changeShards(cluster, collection, { drop_replica: { shard_id: dead.id, peer_id: dead.peerId } });
    if (dead || !source || to_peer_id === undefined) {
      throw new IndexUnavailable(`The new shard has ${active.length} of its ${wanted} copies. Is a Qdrant peer down?`);
    }
    const copy = { shard_id: source.id, from_peer_id: source.peerId, to_peer_id, method: 'stream_records' } as const;
    await changeShards(cluster, collection, { replicate_shard: copy });
  }
}

/** The fallback feeds one transfer at a time. */
function unlessAnotherWentFirst(error: unknown): void {
  if (!isRefusal(error, 400) || !error.said.includes('already involved in transfer')) throw error;
}
