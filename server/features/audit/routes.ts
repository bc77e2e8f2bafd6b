import { route } from '../../platform/http/route.js';
import { pageOf } from '../../platform/paging.js';
import { AuditQuery, AuditRecord, listAudit } from './records.js';

export const auditRoutes = [
  route({
    http: 'GET /api/admin/audit',
    summary: 'Search the audit log, newest first',
    permission: 'audit.read',
    audit: 'audit.read',
    query: AuditQuery,
    returns: pageOf(AuditRecord),
    run: ({ tx, query }) => listAudit(tx, query),
  }),
];
