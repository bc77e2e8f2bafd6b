import type { Schemas } from '@qdrant/js-client-rest';
import type { Settings } from '../../../platform/settings.js';
import type { Cluster } from './cluster.js';
import { Refusal, unlessAbsent, unlessPresent } from './failure.js';
import type { Home } from './homes.js';
import { ofTenant, PAYLOAD_INDEXES } from './point-format.js';
import { dropShard } from './shards.js';

type Needs = { cluster: Cluster; settings: Settings; suspectLoss(): void };

/**
 * Up to this much of a tenant's vectors in one segment, about 33,000 of 384 dimensions, all are compared. A graph can
 * lose its way among many copies of one passage, and differently in each home.
 */
const SCANNED_KB = 50_000;
const INT8 = { scalar: { type: 'int8', quantile: 0.99, always_ram: true } } as const;

export async function copiesWanted({ cluster, settings }: Pick<Needs, 'cluster' | 'settings'>): Promise<number> {
  return Math.min(settings.QDRANT_COPIES, (await cluster.server()).peerIds.length || 1);
}

export async function listCollections({ send }: Cluster, prefix: string): Promise<string[]> {
  const { collections } = await send((api, init) => api.getCollections({}, init));
  return collections.map(({ name }) => name).filter((name) => name.startsWith(prefix));
}

export async function dropCollection({ send }: Cluster, collection_name: string): Promise<void> {
  await unlessAbsent(send((api, init) => api.deleteCollection({ collection_name }, init)));
}

/** Makes whatever is missing of a home, and finishes one that was left half made. */
export async function ensureHome(needs: Needs, home: Home, dimensions: number): Promise<void> {
  const { send } = needs.cluster;
  const { collection: collection_name, shardKey: shard_key } = home;
  const replication_factor = await copiesWanted(needs);
  const info = await unlessAbsent(send((api, init) => api.getCollection({ collection_name }, init)));
  if (!info) {
    const config = { ...configOf(needs.settings, home, dimensions), replication_factor };
    await unlessPresent(send((api, init) => api.createCollection({ collection_name, ...config }, init)));
    if (home.tier !== 'isolated') needs.suspectLoss();
  }
  if (shard_key && (await pointsIn(needs.cluster, home)) === null) {
    const key = { collection_name, shard_key, shards_number: 1, replication_factor };
    await unlessPresent(send((api, init) => api.createShardKey(key, init)));
  }
  await ensurePayloadIndexes(needs.cluster, collection_name);
}

export async function ensurePayloadIndexes({ send }: Cluster, collection_name: string): Promise<void> {
  const { payload_schema } = await send((api, init) => api.getCollection({ collection_name }, init));
  for (const [field_name, field_schema] of Object.entries(PAYLOAD_INDEXES)) {
    if (payload_schema[field_name]) continue;
    await send((api, init) => api.createFieldIndex({ collection_name, field_name, field_schema, wait: true }, init));
  }
}

function configOf(settings: Settings, { shardKey }: Home, size: number): Schemas['CreateCollection'] {
  const on_disk = settings.QDRANT_ON_DISK;
  return {
    vectors: { dense: { size, distance: 'Dot', on_disk } },
    // No IDF modifier: it would count the neighbours' points. The query carries the tenant's own.
    sparse_vectors: { sparse: { index: { on_disk } } },
    sharding_method: shardKey ? 'custom' : 'auto',
    shard_number: 1,
    // A graph for each tenant, and none across them.
    hnsw_config: { m: 0, payload_m: 16, full_scan_threshold: SCANNED_KB },
    quantization_config: settings.QDRANT_QUANTIZATION === 'int8' ? INT8 : undefined,
    // The default grows with the cores, which a thousand shards cannot afford.
    optimizers_config: { default_segment_number: 2 },
  };
}

/** Brings a collection in line with settings that have changed. Qdrant rebuilds its segments in the background. */
export async function applyStorageSettings({ cluster, settings }: Needs, collection_name: string): Promise<void> {
  const info = await unlessAbsent(cluster.send((api, init) => api.getCollection({ collection_name }, init)));
  const dense = (info?.config.params.vectors as Record<string, Schemas['VectorParams']> | undefined)?.dense;
  const [on_disk, quantized] = [settings.QDRANT_ON_DISK, settings.QDRANT_QUANTIZATION === 'int8'];
  if (!dense || (dense.on_disk === on_disk && Boolean(info?.config.quantization_config) === quantized)) return;
  const change: Schemas['UpdateCollection'] = {
    vectors: { dense: { on_disk } },
    sparse_vectors: { sparse: { index: { on_disk } } },
    quantization_config: quantized ? INT8 : 'Disabled',
  };
  await cluster.send((api, init) => api.updateCollection({ collection_name, ...change }, init));
}

/** The tenant's points, markers among them. Null if the home does not exist. */
export async function pointsIn({ send }: Cluster, { tenantId, collection, shardKey }: Home): Promise<number | null> {
  const asked = {
    collection_name: collection,
    shard_key: shardKey,
    filter: { must: [ofTenant(tenantId)] },
    exact: true,
  };
  return (await unlessAbsent(send((api, init) => api.countPoints(asked, init))))?.count ?? null;
}

/** Removes all that a tenant has in a home, and the home too if it is the tenant's own. */
export async function clearHome(cluster: Cluster, home: Home): Promise<void> {
  const { tenantId, tier, collection, shardKey } = home;
  // A shard that was left half copied cannot be read.
  const points = await pointsIn(cluster, home).catch((error: unknown) => {
    if (tier === 'shared' || !(error instanceof Refusal)) throw error;
    return 0;
  });
  if (points === null) return;
  if (tier === 'isolated') return dropCollection(cluster, collection);
  if (tier === 'dedicated') return dropShard(cluster, collection, tenantId);
  if (points === 0) return;
  const asked = {
    collection_name: collection,
    shard_key: shardKey,
    filter: { must: [ofTenant(tenantId)] },
    wait: true,
  };
  await cluster.send((api, init) => api.deletePoints(asked, init));
}
