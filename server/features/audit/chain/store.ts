import { rows, type Tx } from '../../../platform/database/scope.js';
import { type ChainRecord, type Checkpoint, GENESIS, isSigned, type Link, type Position } from './format.js';
import type { ChainKeys } from './keys.js';

const iso = (column: string) =>
  `coalesce(to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), cast(${column} as text))`;

/** The row `record` as a `ChainRecord`. Its fields are part of the format: a new column must not join them. */
export const RECORD_JSON = `json_build_object(
  'id', cast(record.id as text), 'tenantId', record.tenant_id, 'at', ${iso('record.at')}, 'action', record.action,
  'outcome', record.outcome, 'actorId', record.actor_id, 'actorRoles', record.actor_roles,
  'targetId', record.target_id, 'address', record.address, 'traceId', record.trace_id, 'details', record.details)`;

export function checkpointsOf({ db, tenantId }: Tx, kind: 'sealed' | 'pruned') {
  const columns = `tenant_id, kind, seq, encode(hash, 'hex') as hash, ${iso('at')} as at,
    encode(signature, 'hex') as signature`;
  return db('auditCheckpoints').where({ tenantId, kind }).select<Checkpoint[]>(db.raw(columns));
}

export async function latestCheckpoint(tx: Tx, kind: 'sealed' | 'pruned'): Promise<Checkpoint | undefined> {
  return (await checkpointsOf(tx, kind).orderBy('seq', 'desc').limit(1))[0];
}

export async function newestCheckpoint(tx: Tx): Promise<Checkpoint | undefined> {
  return (await latestCheckpoint(tx, 'sealed')) ?? latestCheckpoint(tx, 'pruned');
}

export async function addCheckpoint({ db }: Tx, { hash, signature, ...rest }: Checkpoint): Promise<void> {
  const bytes = { hash: Buffer.from(hash, 'hex'), signature: Buffer.from(signature, 'hex') };
  await db('auditCheckpoints').insert({ ...rest, ...bytes });
}

/** Where the chain ends. Unless that is `authentic`, signing it would vouch for someone else's rewriting. */
export async function headOf(tx: Tx, keys: ChainKeys): Promise<Position & { authentic: boolean }> {
  const checkpoint = await newestCheckpoint(tx);
  const [seal] = await rows<Position & { mac: string }>(
    tx.db,
    `select seq, encode(hash, 'hex') as hash, encode(mac, 'hex') as mac from audit_seals
     where tenant_id = ? and seq >= ? order by seq desc limit 1`,
    [tx.tenantId, checkpoint?.seq ?? 0],
  );
  if (seal) return { seq: seal.seq, hash: seal.hash, authentic: keys.macOf(seal) === seal.mac };
  if (!checkpoint) return { seq: 0, hash: GENESIS, authentic: true };
  return { seq: checkpoint.seq, hash: checkpoint.hash, authentic: isSigned(checkpoint, keys.publicKey) };
}

export function linksBetween({ db, tenantId }: Tx, after: number, through: number, limit: number) {
  return rows<Link<ChainRecord>>(
    db,
    `select 'record' as type, seq, encode(digest, 'hex') as digest, encode(hash, 'hex') as hash,
       encode(mac, 'hex') as mac,
       (select ${RECORD_JSON} from audit_records record where id = record_id and tenant_id = :tenantId) as record
     from audit_seals where tenant_id = :tenantId and seq > :after and seq <= :through order by seq limit :limit`,
    { tenantId, after, through, limit },
  );
}

/** Records that have no seal and await none. One statement, so that none is missed between the two tables. */
export function strayRecords({ db, tenantId }: Tx, limit: number) {
  return rows<{ record: ChainRecord }>(
    db,
    `select ${RECORD_JSON} as record from audit_records record where tenant_id = :tenantId
       and not exists (select from audit_seals where tenant_id = :tenantId and record_id = record.id)
       and not exists (select from audit_pending where tenant_id = :tenantId and record_id = record.id)
     order by id limit :limit`,
    { tenantId, limit },
  );
}
