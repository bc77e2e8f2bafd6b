import { takeTurn, rows, type SystemTx } from '../../../platform/database/scope.js';
import { AppError } from '../../../platform/errors.js';
import type { Settings } from '../../../platform/settings.js';

export const NOT_CLUSTERED =
  'Qdrant is not in cluster mode, which shards of their own need. Start it with QDRANT__CLUSTER__ENABLED=true and --uri; one node is enough.';

/** The fallback, and one for each tenant that has a shard or is on its way to one. */
export async function countShards({ db }: SystemTx): Promise<number> {
  const [counted] = await rows<{ count: number }>(
    db,
    `select count(*) from tenants where 'dedicated' in (tier, move_to)`,
  );
  return 1 + (counted?.count ?? 0);
}

/** `clustered` is undefined while it is not known. */
export function whyNoDedicated({ QDRANT_MAX_SHARDS }: Settings, shards: number, clustered?: boolean): string | null {
  if (clustered === false) return NOT_CLUSTERED;
  if (shards < QDRANT_MAX_SHARDS) return null;
  return `The shared collection has reached its limit of ${QDRANT_MAX_SHARDS} shards. Move a tenant to another tier.`;
}

/** Until the transaction ends, no other can take the last shard. */
export async function lockShards({ db }: SystemTx): Promise<void> {
  await takeTurn(db, 'shards');
}

export async function reserveShard(tx: SystemTx, settings: Settings, id: string, clustered?: boolean): Promise<void> {
  await lockShards(tx);
  const held = await rows(tx.db, `select from tenants where id = ? and 'dedicated' in (tier, move_to)`, [id]);
  const reason = held.length > 0 ? null : whyNoDedicated(settings, await countShards(tx), clustered);
  if (reason) throw new AppError('CONFLICT', reason);
}
