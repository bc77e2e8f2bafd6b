import type { SystemTx } from '../../../platform/database/scope.js';
import { type Qdrant, UPKEEP_JOB } from '../qdrant/context.js';
import { syncGrant } from '../qdrant/grants.js';
import { reserveShard } from './capacity.js';
import { ON_DEMAND, reconcileJob } from './reconcile.js';
import { RECONCILE_JOB } from './reconciliations.js';
import { readStatus } from './status.js';
import type { Tiers } from './tiers.js';
import { upkeepJob } from './upkeep.js';

/** A job of its own, so that a suspension never waits behind a move. */
const GRANT_JOB = 'search.grant';

export function createQdrantTiers(qdrant: Qdrant): Tiers {
  const { cluster, jobs, settings } = qdrant;
  jobs.define(upkeepJob(qdrant));
  jobs.define(reconcileJob(qdrant));
  jobs.define({ kind: GRANT_JOB, concurrency: 2, run: async (scope) => void (await syncGrant(qdrant, scope)) });

  const enqueue = (tx: SystemTx, tenantId: string, kind: string, subject = '') =>
    tx.asTenant(tenantId, (tenantTx) => jobs.enqueue(tenantTx, kind, [subject]));
  const reserve = (tx: SystemTx, id: string) => reserveShard(tx, settings, id, cluster.state().server?.clustered);

  return {
    async place(tx, id, tier) {
      if (tier === 'dedicated') await reserve(tx, id);
      await tx.db('tenants').where({ id }).update({ tier });
      await enqueue(tx, id, UPKEEP_JOB);
    },
    async move(tx, id, to) {
      if (to === 'dedicated') await reserve(tx, id);
      await tx.db.raw(
        `update tenants set move_to = nullif(:to, tier), move_error = null,
           move_progress = case when move_to = :to then move_progress else 0 end
         where id = :id`,
        { id, to },
      );
      await enqueue(tx, id, UPKEEP_JOB);
    },
    statusChanged: (tx, id) => enqueue(tx, id, GRANT_JOB),
    reconcile: (tx, id) => enqueue(tx, id, RECONCILE_JOB, ON_DEMAND),
    status: (tx) => readStatus(qdrant, tx),
  };
}
