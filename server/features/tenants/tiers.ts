import { z } from 'zod';
import type { SystemTx } from '../../platform/database/scope.js';

export const Tier = z
  .enum(['shared', 'dedicated', 'isolated'])
  .describe('In Qdrant: a shard shared with other tenants, a shard of its own, or a collection of its own.')
  .meta({ id: 'Tier' });
export type Tier = z.infer<typeof Tier>;

export const Move = z.object({
  to: Tier,
  progress: z.number().describe('From 0 to 1.'),
  error: z.string().optional().describe('What the move is waiting for. It goes on by itself once that is mended.'),
});

/** What the search index, which comes after this feature, does for a tenant. Each call joins the transaction. */
export interface TierControl {
  /** Places a tenant that has just been created. */
  place(tx: SystemTx, tenantId: string, tier: Tier): Promise<void>;
  /** Starts, redirects or calls off a move. */
  move(tx: SystemTx, tenantId: string, to: Tier): Promise<void>;
  /** Call after a tenant was suspended or resumed. */
  statusChanged(tx: SystemTx, tenantId: string): Promise<void>;
}
