import { rows, type Scope, type Tx } from '../../../platform/database/scope.js';
import { found } from '../../../platform/errors.js';
import type { Tier } from '../../tenants/index.js';
import type { Copy, IndexModel } from './homes.js';

export type Placement = { serving: Copy | null; position: number; target: Copy | null; targetPosition: number };

/** A placement, with the tier that the tenant should have and the state of its library, all as of one moment. */
export type Situation = Placement & { wanted: Tier; head: number; passages: number };

export async function readSituation(scope: Scope, model: string): Promise<Situation> {
  const [situation] = await scope.transaction(({ db, tenantId }) =>
    rows<Situation>(
      db,
      `select serving, coalesce(placed.position, 0) as position, target, coalesce(target_position, 0) as target_position,
         coalesce(move_to, tier) as wanted, coalesce(head.position, 0) as head, coalesce(passages, 0) as passages
       from tenants
         left join index_placements placed on placed.tenant_id = id and model = :model
         left join library_heads head on head.tenant_id = id
       where id = :tenantId`,
      { tenantId, model },
    ),
  );
  if (!situation) throw new Error(`Tenant ${scope.tenantId} is gone.`);
  return situation;
}

export function placedModels({ db, tenantId }: Tx): Promise<IndexModel[]> {
  return db('indexPlacements').where({ tenantId }).orderBy('model').select<IndexModel[]>('model as id', 'dimensions');
}

export async function wantedTier({ db, tenantId }: Tx): Promise<Tier> {
  const [tenant] = await rows<{ tier: Tier }>(db, 'select coalesce(move_to, tier) as tier from tenants where id = ?', [
    tenantId,
  ]);
  return found(tenant, 'tenant').tier;
}
