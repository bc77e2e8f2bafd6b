import type { Scope } from '../../../platform/database/scope.js';
import { clearHome, dropCollection, listCollections } from './collections.js';
import type { Qdrant } from './context.js';
import { unlessAbsent } from './failure.js';
import { revokeGrants } from './grants.js';
import { FALLBACK, type Home, type IndexModel, sameHome } from './homes.js';
import { dropShard, readShards } from './shards.js';

const MOST_TENANTS = 100_000;

/** Empties every home that a tenant may have had for a model, but one. */
export async function clearOtherHomes({ cluster, names }: Qdrant, scope: Scope, model: string, kept: Home | null) {
  for (const home of names.everyHome(model, scope.tenantId)) if (!sameHome(home, kept)) await clearHome(cluster, home);
}

export async function dropIndex(qdrant: Qdrant, scope: Scope, { id: model }: IndexModel): Promise<void> {
  // The row goes first: that stops a writer or a move, and sends a search that is under way elsewhere.
  await scope.transaction(({ db, tenantId }) => db('indexPlacements').where({ tenantId, model }).delete());
  await clearOtherHomes(qdrant, scope, model, null);
  const collections = await listCollections(qdrant.cluster, qdrant.names.stem(model));
  if (await qdrant.database.system(({ db }) => db('indexPlacements').where({ model }).first<unknown>('model'))) return;
  for (const collection of collections) await dropCollection(qdrant.cluster, collection);
}

/**
 * Removes the collections, shards, points and grants of tenants and models that are gone, and says how many it found.
 * Qdrant is always read before PostgreSQL, where a row comes first, so nothing new is taken for a leftover.
 */
export async function removeLeftovers(qdrant: Qdrant): Promise<number> {
  const { cluster, names, database } = qdrant;
  const collections = await listCollections(cluster, names.prefix);
  const readPlaced = () =>
    database.system(({ db }) =>
      db('indexPlacements').select<{ tenantId: string; model: string }[]>('tenantId', 'model'),
    );
  const ownersOf = (collection: string, placed: Awaited<ReturnType<typeof readPlaced>>) =>
    new Set(placed.filter(({ model }) => collection.startsWith(names.stem(model))).map(({ tenantId }) => tenantId));
  const placed = await readPlaced();
  const inUse = new Set(
    placed.flatMap(({ model, tenantId }) => names.everyHome(model, tenantId).map(({ collection }) => collection)),
  );

  let found = 0;
  for (const collection of collections) {
    if (collection === names.grants) found += await removeGrants(qdrant);
    else if (!inUse.has(collection)) found += await dropCollection(cluster, collection).then(() => 1);
    else if (/_(shared|unsharded)$/.test(collection)) {
      const { keys } = await readShards(cluster, collection);
      const shardKey = collection.endsWith('_shared') ? FALLBACK : undefined;
      const lodgers = await tenantsIn(qdrant, collection, shardKey);
      const owners = ownersOf(collection, await readPlaced());
      const strayKeys = keys.filter((key) => key !== FALLBACK && !owners.has(key));
      const strayLodgers = lodgers.filter((tenantId) => !owners.has(tenantId));
      for (const key of strayKeys) await dropShard(cluster, collection, key);
      for (const tenantId of strayLodgers) await clearHome(cluster, { tenantId, tier: 'shared', collection, shardKey });
      found += strayKeys.length + strayLodgers.length;
    }
  }
  return found;
}

async function removeGrants(qdrant: Qdrant): Promise<number> {
  const granted = await tenantsIn(qdrant, qdrant.names.grants);
  const known = new Set(await qdrant.database.system(({ db }) => db('tenants').pluck<string[]>('id')));
  const gone = granted.filter((tenantId) => !known.has(tenantId));
  if (gone.length > 0) await revokeGrants(qdrant, gone);
  return gone.length;
}

async function tenantsIn({ cluster }: Qdrant, collection_name: string, shard_key?: string): Promise<string[]> {
  const asked = { collection_name, shard_key, key: 'tenant', limit: MOST_TENANTS };
  const facets = await unlessAbsent(cluster.send((api, init) => api.facet(asked, init)));
  return facets?.hits.filter(({ count }) => count > 0).map(({ value }) => String(value)) ?? [];
}
