import { z } from 'zod';
import { Role } from '../../platform/access.js';
import type { Tx } from '../../platform/database/scope.js';
import { currentTraceId } from '../../platform/logging.js';
import type { AuditEntry } from '../../platform/operation.js';
import { fetchPage, PageQuery } from '../../platform/paging.js';
import { label, Timestamp } from '../../platform/validation.js';

const Outcome = z.enum(['success', 'denied', 'failed']);

export const AuditRecord = z
  .object({
    id: z.int().transform(String).pipe(z.string()),
    at: Timestamp,
    action: z.string(),
    outcome: Outcome,
    actorId: z.string().nullable(),
    actorRoles: z.array(Role),
    targetId: z.string().nullable(),
    address: z.string().nullable(),
    traceId: z.string(),
    details: z.record(z.string(), z.unknown()),
  })
  .meta({ id: 'AuditRecord' });

export const AuditFilter = z.object({
  traceId: label(128).optional(),
  action: label(100).optional(),
  outcome: Outcome.optional(),
  actorId: z.guid().optional(),
  targetId: label(100).optional(),
  from: z.iso.datetime({ offset: true }).optional(),
  to: z.iso.datetime({ offset: true }).optional(),
});
export type AuditFilter = z.output<typeof AuditFilter>;

export const AuditQuery = PageQuery.extend(AuditFilter.shape);

export async function recordAudit({ db }: Tx, entry: AuditEntry): Promise<void> {
  await db('auditRecords').insert({ ...entry, traceId: currentTraceId() });
}

export function matching({ db, tenantId }: Tx, { from, to, ...equal }: AuditFilter) {
  const query = db('auditRecords as record').where({ ...equal, tenantId });
  if (from) query.where('at', '>=', new Date(from));
  if (to) query.where('at', '<', new Date(to));
  return query;
}

/** Newest first. */
export function listAudit(tx: Tx, { cursor, limit, ...filter }: z.output<typeof AuditQuery>) {
  const order = { by: { id: 'bigint' }, descending: true } as const;
  return fetchPage<z.input<typeof AuditRecord>>(matching(tx, filter), { cursor, limit }, order);
}
