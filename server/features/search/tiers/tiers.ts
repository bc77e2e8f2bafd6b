import type { SystemTx } from '../../../platform/database/scope.js';
import { AppError } from '../../../platform/errors.js';
import type { Jobs } from '../../../platform/jobs/job.js';
import type { Settings } from '../../../platform/settings.js';
import type { Tier, TierControl } from '../../tenants/index.js';
import { UPKEEP_JOB } from '../qdrant/context.js';
import { wantedTier } from '../qdrant/placements.js';
import { reserveShard } from './capacity.js';
import type { IndexStatus } from './schemas.js';

export interface Tiers extends TierControl {
  status(tx: SystemTx): Promise<IndexStatus>;
  reconcile(tx: SystemTx, tenantId: string): Promise<void>;
}

/** The embedded index keeps every tenant apart, so a tier is only recorded, for the day that Qdrant is connected. */
export function createRecordedTiers({ settings, jobs }: { settings: Settings; jobs: Jobs }): Tiers {
  // Ends a move that was under way when Qdrant was disconnected.
  jobs.define({
    kind: UPKEEP_JOB,
    concurrency: 1,
    run: (scope) =>
      scope.transaction(async (tx) => {
        await tx
          .db('tenants')
          .where({ id: tx.tenantId })
          .update({ tier: await wantedTier(tx), moveTo: null, moveError: null });
      }),
  });

  async function record(tx: SystemTx, id: string, tier: Tier): Promise<void> {
    if (tier === 'dedicated') await reserveShard(tx, settings, id);
    await tx.db('tenants').where({ id }).update({ tier, moveTo: null, moveError: null });
  }

  return {
    place: record,
    move: record,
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
}
