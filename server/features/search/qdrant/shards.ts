import type { Schemas } from '@qdrant/js-client-rest';
import type { Cluster } from './cluster.js';
import { unlessAbsent } from './failure.js';

export type ShardCopy = { key: unknown; id: number; peerId: number; state: Schemas['ReplicaState'] };

export async function readShards({ send }: Cluster, collection_name: string) {
  const info = await send((api, init) => api.collectionClusterInfo({ collection_name }, init));
  const copies = [
    ...info.local_shards.map((shard) => ({ ...shard, peer_id: info.peer_id })),
    ...info.remote_shards,
  ].map(({ shard_key, shard_id, peer_id, state }): ShardCopy => ({
    key: shard_key,
    id: shard_id,
    peerId: peer_id,
    state,
  }));
  return {
    keys: [...new Set(copies.map(({ key }) => key))].filter((key) => typeof key === 'string'),
    /** The copies of a key's shard, and the transfers into and out of it. */
    of(shardKey: string) {
      const own = copies.filter(({ key }) => key === shardKey);
      const transfers = info.shard_transfers.filter((one) =>
        [one.shard_id, one.to_shard_id].includes(own[0]?.id ?? -1),
      );
      return { copies: own, transfers };
    },
  };
}

export function changeShards({ send }: Cluster, collection_name: string, operation: Schemas['ClusterOperations']) {
  return send((api, init) => api.updateCollectionCluster({ collection_name, ...operation }, init));
}

export async function dropShard(cluster: Cluster, collection_name: string, shard_key: string): Promise<void> {
  const { copies, transfers } = (await readShards(cluster, collection_name)).of(shard_key);
  if (copies.length === 0) return;
  // While a transfer lasts, the fallback forwards every tenant's writes to this shard, and would fail without it.
  for (const { shard_id, to_shard_id, from, to } of transfers) {
    const abort_transfer = { shard_id, to_shard_id, from_peer_id: from, to_peer_id: to };
    await unlessAbsent(changeShards(cluster, collection_name, { abort_transfer }));
  }
  await cluster.send((api, init) => api.deleteShardKey({ collection_name, shard_key }, init));
}
