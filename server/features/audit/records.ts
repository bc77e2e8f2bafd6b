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

export const AuditQuery = PageQuery.extend({
  traceId: label(128).optional(),
  action: label(100).optional(),
  outcome: Outcome.optional(),
  actorId: z.guid().optional(),
  targetId: label(100).optional(),
  from: z.iso.datetime({ offset: true }).optional(),
  to: z.iso.datetime({ offset: true }).optional(),
});

export async function recordAudit({ db }: Tx, entry: AuditEntry): Promise<void> {
  await db('auditRecords').insert({ ...entry, traceId: currentTraceId() });
}

/** Newest first. */
export function listAudit({ db, tenantId }: Tx, { cursor, limit, from, to, ...equal }: z.output<typeof AuditQuery>) {
  const query = db('auditRecords').where({ ...equal, tenantId });
  if (from) query.where('at', '>=', new Date(from));
  if (to) query.where('at', '<', new Date(to));
  return fetchPage<z.input<typeof AuditRecord>>(query, { cursor, limit }, { by: { id: 'bigint' }, descending: true });
}
