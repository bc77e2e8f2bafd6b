import { createHash } from 'node:crypto';
import type { Tier } from '../../tenants/index.js';

export const FALLBACK = 'fallback';

export type IndexModel = { id: string; dimensions: number };

/** Where one tenant's points can be. A dedicated shard's key is the tenant's id. */
export type Home = { tenantId: string; tier: Tier; collection: string; shardKey?: string };

/** One filling of a home. A point with the id `marker` is stored among the others, and goes if they go. */
export type Copy = Home & { marker: string };

export type Names = ReturnType<typeof namesOf>;

export const sameHome = (one: Home, other: Home | null) =>
  one.collection === other?.collection && one.shardKey === other.shardKey;

export function namesOf(installationId: string) {
  const prefix = `wardbook_${installationId.replaceAll('-', '')}_`;
  const stem = (model: string) => `${prefix}${createHash('sha256').update(model).digest('hex').slice(0, 10)}_`;

  /** Outside cluster mode the shared collection has another name, so that turning the mode on is just a move. */
  function home(model: string, tenantId: string, tier: Tier, clustered: boolean): Home {
    if (tier === 'isolated') return { tenantId, tier, collection: stem(model) + tenantId };
    if (!clustered) return { tenantId, tier: 'shared', collection: `${stem(model)}unsharded` };
    return { tenantId, tier, collection: `${stem(model)}shared`, shardKey: tier === 'shared' ? FALLBACK : tenantId };
  }

  return {
    prefix,
    stem,
    home,
    /** Lists the tenants whose tokens Qdrant accepts. */
    grants: `${prefix}tenants`,
    everyHome: (model: string, tenantId: string) => [
      home(model, tenantId, 'shared', false),
      ...(['shared', 'dedicated', 'isolated'] as const).map((tier) => home(model, tenantId, tier, true)),
    ],
  };
}
