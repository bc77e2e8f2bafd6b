import type { SystemTx } from '../../../platform/database/scope.js';
import { AppError } from '../../../platform/errors.js';
import type { Tier, TierControl } from '../../tenants/index.js';
import type { IndexStatus } from './schemas.js';

export interface Tiers extends TierControl {
  status(tx: SystemTx): Promise<IndexStatus>;
  reconcile(tx: SystemTx, tenantId: string): Promise<void>;
}

export async function recordTier({ db }: SystemTx, id: string, tier: Tier): Promise<void> {
  await db('tenants').where({ id }).update({ tier, moveTo: null, moveError: null });
}

/** The embedded index keeps every tenant apart, so a tier is only recorded, for the day that Qdrant is connected. */
export const recordedTiers: Tiers = {
  place: recordTier,
  move: recordTier,
  statusChanged: async () => {},
  async reconcile() {
    throw new AppError('CONFLICT', 'Only Qdrant is reconciled. The embedded index is read afresh at each start.');
  },
  status: async () => ({
    backend: 'embedded',
    reachable: true,
    problem: null,
    version: null,
    clusterMode: null,
    access: null,
    peers: [],
    dedicatedUnavailable: null,
    fallback: null,
    shards: null,
    promoteAtPoints: null,
    filling: 0,
    moving: 0,
  }),
};
