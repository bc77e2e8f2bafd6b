import { type Bus, topic } from '../../platform/bus.js';
import { rows, type Tx } from '../../platform/database/scope.js';

export const libraryChanged = topic<{ tenantId: string }>('library.changed');

/** Makes the tenant's other library changes wait until this transaction ends. Readers never wait. */
export async function lockLog({ db }: Tx): Promise<void> {
  await db.raw(
    'insert into library_heads default values on conflict (tenant_id) do update set position = library_heads.position',
  );
}

/** Also takes the lock. `passagesAdded` is negative for a removal. */
export async function appendChange(tx: Tx, bus: Bus, documentId: string, passagesAdded = 0): Promise<void> {
  await tx.db.raw(
    `with head as (
       insert into library_heads as head (position, passages) values (1, :passagesAdded)
       on conflict (tenant_id) do update set position = head.position + 1, passages = head.passages + :passagesAdded
       returning position)
     insert into library_changes (position, document_id) select position, :documentId from head`,
    { documentId, passagesAdded },
  );
  tx.afterCommit(() => bus.publish(libraryChanged, { tenantId: tx.tenantId }));
}

export async function headPosition({ db, tenantId }: Tx): Promise<number> {
  const head = await db('libraryHeads').where({ tenantId }).first<{ position: number } | undefined>('position');
  return head?.position ?? 0;
}

/** Each document that changed after a position, once, in the order of its last change. */
export function changesAfter({ db, tenantId }: Tx, position: number) {
  return rows<{ documentId: string; position: number }>(
    db,
    `select document_id, max(position) as position from library_changes
     where tenant_id = :tenantId and position > :position group by 1 order by 2`,
    { tenantId, position },
  );
}
