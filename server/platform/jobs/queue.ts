import { takeTurn, rows, type SystemTx, type Tx } from '../database/scope.js';
import { currentTraceId } from '../logging.js';
import { LIVING_REPLICAS } from '../replica.js';

export interface JobRow {
  id: number;
  tenantId: string;
  kind: string;
  subject: string;
  attempts: number;
  traceId: string;
}

export const FIRST_TENANT = '00000000-0000-0000-0000-000000000000';

/**
 * Adds a job for each subject that has none waiting. A waiting one is locked and made due instead, so that no replica
 * starts it before this transaction's changes can be seen.
 */
export async function insertJobs({ db, tenantId }: Tx, kind: string, subjects: string[], delayMs: number) {
  await db.raw(
    `with waiting as (
       update jobs set run_at = least(run_at, now() + cast(:delay as interval))
       where tenant_id = :tenantId and kind = :kind and subject = any(:subjects) and replica_id is null
       returning subject)
     insert into jobs (kind, subject, run_at, trace_id)
     select :kind, subject, now() + cast(:delay as interval), :traceId from unnest(cast(:subjects as text[])) as subject
     where subject not in (select subject from waiting)`,
    { tenantId, kind, subjects, delay: `${delayMs} milliseconds`, traceId: currentTraceId() },
  );
}

interface Claim {
  kind: string;
  afterTenant: string;
  exceptTenants: string[];
  replicaId: string;
}

/** Takes the oldest due job of the next tenant after `afterTenant`, so that tenants take turns. */
export async function claimJob({ db }: SystemTx, { kind, afterTenant, exceptTenants, replicaId }: Claim) {
  // One claim at a time, or two replicas could start twin jobs for one subject.
  await takeTurn(db, `claim.${kind}`);
  for (const after of new Set([afterTenant, FIRST_TENANT])) {
    const [job] = await rows<JobRow>(
      db,
      `update jobs set replica_id = :replicaId, attempts = attempts + 1 where id = (
         select id from jobs due
         where kind = :kind and replica_id is null and run_at <= now() and tenant_id > :after
           and tenant_id <> all(:exceptTenants)
           and not exists (select from jobs twin where twin.replica_id is not null
             and (twin.tenant_id, twin.kind, twin.subject) = (due.tenant_id, due.kind, due.subject))
         order by tenant_id, id limit 1 for update skip locked)
       returning id, tenant_id, kind, subject, attempts, trace_id`,
      { kind, after, exceptTenants, replicaId },
    );
    if (job) return job;
  }
  return undefined;
}

/** Frees the jobs of dead replicas, and gives the ids that this replica still holds. */
export async function freeAbandonedJobs({ db }: SystemTx, replicaId: string): Promise<number[]> {
  await db.raw(`update jobs set replica_id = null where replica_id <> ? and replica_id not in (${LIVING_REPLICAS})`, [
    replicaId,
  ]);
  return db('jobs').where({ replicaId }).pluck<number[]>('id');
}

export async function dueKinds({ db }: SystemTx): Promise<string[]> {
  return db('jobs').whereNull('replicaId').where('runAt', '<=', db.fn.now()).distinct().pluck<string[]>('kind');
}

/** Gives every tenant a job of this kind, if no replica has done so within the interval. */
export async function insertScheduledJobs({ db }: SystemTx, kind: string, everyMs: number): Promise<void> {
  await db.raw(
    `with turn as (
       insert into schedules values (:kind, now())
       on conflict (kind) do update set last_at = now() where schedules.last_at <= now() - cast(:interval as interval)
       returning kind)
     insert into jobs (tenant_id, kind, subject, trace_id)
     select tenants.id, turn.kind, '', gen_random_uuid() from turn, tenants
     where not exists (select from jobs where tenant_id = tenants.id and kind = :kind and subject = '')`,
    { kind, interval: `${everyMs} milliseconds` },
  );
}
