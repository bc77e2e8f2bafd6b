import type { SystemTx } from '../../../platform/database/scope.js';
import { found } from '../../../platform/errors.js';
import type { Drift, Reconciliation } from './schemas.js';

export const RECONCILE_JOB = 'search.reconcile';

export async function readReconciliation({ db }: SystemTx, tenantId: string): Promise<Reconciliation> {
  found(await db('tenants').where({ id: tenantId }).first<unknown>('id'), 'tenant');
  // The job first: it stores its result before it goes.
  const jobs = await db('jobs').where({ tenantId, kind: RECONCILE_JOB }).pluck<number[]>('id');
  const last = await db('indexPlacements')
    .where({ tenantId })
    .whereNotNull('reconciledAt')
    .orderBy('reconciledAt', 'desc')
    .first<{ reconciledAt: Date; drift: Drift } | undefined>('reconciledAt', 'drift');
  return { running: jobs.length > 0, last: last ? { ...last.drift, at: last.reconciledAt } : null };
}
