import type { Scope } from '../../../platform/database/scope.js';
import type { Settings } from '../../../platform/settings.js';
import { IndexUnavailable } from '../backend.js';
import type { Cluster, Send } from './cluster.js';
import { copiesWanted } from './collections.js';
import { isRefusal, unlessAbsent, unlessPresent } from './failure.js';
import type { Names } from './homes.js';
import { signToken } from './tokens.js';

type Needs = { cluster: Cluster; names: Names; settings: Settings };

/** Sends as the tenant: under JWT access control, with a token that opens one collection while the tenant is active. */
export function tenantSend(needs: Needs, scope: Scope, collection: string, access: 'r' | 'rw'): Send {
  const { cluster, names, settings } = needs;
  const attempt: Send = async (request, options) => {
    const key = (await cluster.server()).access === 'jwt' && settings.QDRANT_API_KEY;
    const claims = { tenantId: scope.tenantId, collection, access, grants: names.grants };
    return cluster.send(request, { ...options, token: key ? await signToken(key, claims) : undefined });
  };
  return (request, options) =>
    attempt(request, options).catch(async (error: unknown) => {
      if (!isRefusal(error, 401, 403)) throw error;
      // The grant may have gone with the rest of Qdrant's data, or the tenant was resumed a moment ago.
      if (await syncGrant(needs, scope)) return attempt(request, options);
      throw new IndexUnavailable('Qdrant refuses this tenant, which is suspended.', 10_000);
    });
}

/** Makes Qdrant accept the tenant's tokens if and only if it is active, and says whether it is. */
export async function syncGrant(needs: Needs, scope: Scope): Promise<boolean> {
  for (let applied: boolean | undefined; ;) {
    const active = await scope.transaction(async ({ db, tenantId }) =>
      Boolean(await db('tenants').where({ id: tenantId, status: 'active' }).first<unknown>('id')),
    );
    // Read again after the write, so that a suspension in between is not overwritten.
    if (active === applied) return active;
    await (active ? grant(needs, scope.tenantId) : revokeGrants(needs, [scope.tenantId]));
    applied = active;
  }
}

export async function revokeGrants({ cluster, names }: Needs, points: string[]): Promise<void> {
  const asked = { collection_name: names.grants, points, wait: true };
  await unlessAbsent(cluster.send((api, init) => api.deletePoints(asked, init)));
}

async function grant(needs: Needs, tenant: string): Promise<void> {
  const { send, server } = needs.cluster;
  if ((await server()).access !== 'jwt') return;
  const collection_name = needs.names.grants;
  const points = [{ id: tenant, vector: {}, payload: { tenant } }];
  const put = () => send((api, init) => api.upsertPoints({ collection_name, points, wait: true }, init));
  if (await unlessAbsent(put())) return;

  const config = { vectors: {}, shard_number: 1, replication_factor: await copiesWanted(needs) };
  await unlessPresent(send((api, init) => api.createCollection({ collection_name, ...config }, init)));
  const index = { collection_name, field_name: 'tenant', field_schema: 'keyword', wait: true } as const;
  await send((api, init) => api.createFieldIndex(index, init));
  await put();
}
