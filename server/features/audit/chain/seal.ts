import { rows, type Scope, type Tx } from '../../../platform/database/scope.js';
import { type ChainRecord, digestOf, GENESIS, hashOf } from './format.js';
import type { ChainKeys } from './keys.js';
import { addCheckpoint, headOf, RECORD_JSON } from './store.js';

const BATCH = 500;

const lockName = (tenantId: string) => `wardbook.audit.${tenantId}`;

/** Taken by whatever changes a chain. Writing a record never takes it. */
export async function lockChain({ db, tenantId }: Tx): Promise<void> {
  await db.raw('select pg_advisory_xact_lock(hashtextextended(?, 0))', [lockName(tenantId)]);
}

export async function tryLockChain({ db, tenantId }: Tx): Promise<boolean> {
  const sql = 'select pg_try_advisory_xact_lock(hashtextextended(?, 0)) as locked';
  return (await rows<{ locked: boolean }>(db, sql, [lockName(tenantId)]))[0]?.locked ?? false;
}

/** Seals every record that had committed when it was called. */
export async function sealPending(scope: Scope, keys: ChainKeys): Promise<void> {
  let more = true;
  while (more) more = await scope.transaction((tx) => lockChain(tx).then(() => sealBatch(tx, keys)));
}

/** Seals the oldest pending records and signs the result, under the chain's lock. Tells whether more may wait. */
export async function sealBatch(tx: Tx, keys: ChainKeys): Promise<boolean> {
  const { db, tenantId } = tx;
  const taken = await rows<{ recordId: number; record: ChainRecord | null; sealed: boolean }>(
    db,
    `with taken as (
       delete from audit_pending where tenant_id = :tenantId and record_id = any(array(
         select record_id from audit_pending where tenant_id = :tenantId order by record_id limit ${BATCH}))
       returning record_id)
     select record_id,
       (select ${RECORD_JSON} from audit_records record where id = record_id and tenant_id = :tenantId) as record,
       exists (select from audit_seals where tenant_id = :tenantId and record_id = taken.record_id) as sealed
     from taken order by record_id`,
    { tenantId },
  );
  const fresh = taken.filter(({ sealed }) => !sealed);
  if (fresh.length > 0) {
    const head = await headOf(tx, keys);
    // New records are still sealed after a forged head, but not joined to it, so the break stays visible.
    let position = { seq: head.seq, hash: head.authentic ? head.hash : GENESIS };
    const seals = fresh.map(({ recordId, record }) => {
      // A record that vanished while it waited still gets its place, which then shows it as removed.
      const digest = digestOf(record ?? {});
      position = { seq: position.seq + 1, hash: hashOf(position.hash, position.seq + 1, digest) };
      return { ...position, record_id: recordId, digest, mac: keys.macOf(position) };
    });
    await db.raw(
      `insert into audit_seals (seq, record_id, digest, hash, mac)
       select seq, record_id, decode(digest, 'hex'), decode(hash, 'hex'), decode(mac, 'hex')
       from json_to_recordset(?) as seal (seq bigint, record_id bigint, digest text, hash text, mac text)`,
      [JSON.stringify(seals)],
    );
    await addCheckpoint(tx, keys.sign('sealed', position));
    // If the tail was cut, positions are used again, and their new records must be forwarded too.
    const forwarded = db.raw('least(audit_chains.forwarded, ?)', [head.seq]);
    await db('auditChains')
      .insert({ sealed: position.seq })
      .onConflict('tenantId')
      .merge({ sealed: position.seq, forwarded });
  }
  return taken.length === BATCH;
}
