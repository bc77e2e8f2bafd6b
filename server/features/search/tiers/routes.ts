import { route } from '../../../platform/http/route.js';
import { IdParams } from '../../../platform/validation.js';
import { readReconciliation } from './reconciliations.js';
import { IndexStatus, Reconciliation } from './schemas.js';
import type { Tiers } from './tiers.js';

export const indexRoutes = [
  route({
    http: 'GET /api/admin/index',
    summary: 'The search index: its back end, its health and how full it is',
    permission: 'tenants.manage',
    audit: 'not audited',
    acrossTenants: true,
    returns: IndexStatus,
    run: ({ tx }, { tiers }: { tiers: Tiers }) => tiers.status(tx),
  }),

  route({
    http: 'POST /api/admin/tenants/:id/reconcile',
    summary: "Queue a comparison of a tenant's points in Qdrant with PostgreSQL, which mends what differs",
    permission: 'tenants.manage',
    audit: 'tenant.reconcile',
    acrossTenants: true,
    params: IdParams,
    returns: Reconciliation,
    async run({ tx, params }, { tiers }: { tiers: Tiers }) {
      const { last } = await readReconciliation(tx, params.id);
      await tiers.reconcile(tx, params.id);
      return { running: true, last };
    },
  }),

  route({
    http: 'GET /api/admin/tenants/:id/reconcile',
    summary: 'Whether a tenant is being reconciled, and what the last run mended',
    permission: 'tenants.manage',
    audit: 'not audited',
    acrossTenants: true,
    params: IdParams,
    returns: Reconciliation,
    run: ({ tx, params }) => readReconciliation(tx, params.id),
  }),
];
