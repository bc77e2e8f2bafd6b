import { z } from 'zod';
import type { Scope } from '../../platform/database/scope.js';
import { AppError } from '../../platform/errors.js';
import { type BodyReader, readerOf } from '../../platform/http/body.js';
import { route } from '../../platform/http/route.js';
import type { Keys } from '../../platform/keys/keys.js';
import { pageOf } from '../../platform/paging.js';
import { Checkpoint, isSigned } from './chain/format.js';
import { chainKeys } from './chain/keys.js';
import { readChain } from './chain/read.js';
import { sealPending } from './chain/seal.js';
import { newestCheckpoint } from './chain/store.js';
import { Verdict, verifyChain } from './chain/verify.js';
import { exportAudit, ExportQuery } from './export/export.js';
import { AuditQuery, AuditRecord, listAudit } from './records.js';

const VerifyRequest = z.strictObject({ checkpoint: Checkpoint.optional() });

const optionalVerifyRequest: BodyReader<z.infer<typeof VerifyRequest>> = {
  ...readerOf(VerifyRequest),
  async read(exchange) {
    const sent = exchange.ctx.request.length || exchange.ctx.get('transfer-encoding');
    return sent ? readerOf(VerifyRequest).read(exchange) : {};
  },
};

async function sealFirst({ scope }: { scope: Scope }, { keys }: { keys: Keys }) {
  const own = chainKeys(keys, scope.tenantId);
  await sealPending(scope, own);
  return { scope, keys: own };
}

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

  route({
    http: 'GET /api/admin/audit/checkpoint',
    summary: 'Get the public key and the latest signed checkpoint, to keep elsewhere',
    permission: 'audit.read',
    audit: 'audit.checkpoint',
    returns: z.object({ publicKey: z.string().describe('Ed25519, in PEM.'), checkpoint: Checkpoint.nullable() }),
    prepare: sealFirst,
    run: async ({ tx, prepared }) => ({
      publicKey: prepared.keys.publicKey.export({ type: 'spki', format: 'pem' }).toString(),
      checkpoint: (await newestCheckpoint(tx)) ?? null,
    }),
  }),

  route({
    http: 'POST /api/admin/audit/verify',
    summary: 'Check the audit log against its seals, and optionally against a checkpoint kept elsewhere',
    permission: 'audit.read',
    audit: 'audit.verify',
    body: optionalVerifyRequest,
    returns: Verdict,
    async prepare(call, needs: { keys: Keys }) {
      const { scope, keys } = await sealFirst(call, needs);
      const kept = call.body.checkpoint;
      if (kept && !isSigned(kept, keys.publicKey)) {
        throw new AppError('VALIDATION_ERROR', "checkpoint: It was altered, or is not from this tenant's log.");
      }
      return verifyChain(readChain(scope, keys), { ...keys, kept });
    },
    run({ prepared: verdict, note }) {
      const { valid, checked, firstBroken } = verdict;
      note({ valid, checked, ...(firstBroken && { reason: firstBroken.reason, seq: firstBroken.seq }) });
      return verdict;
    },
  }),

  route({
    http: 'GET /api/admin/audit/export',
    summary: 'Download the audit log as CSV, JSON Lines or FHIR R4 AuditEvent resources',
    permission: 'audit.read',
    audit: 'audit.export',
    query: ExportQuery,
    returns: 'file',
    prepare: sealFirst,
    run({ prepared, query, note }) {
      note({ format: query.format, filters: Object.keys(query).filter((name) => name !== 'format') });
      return exportAudit(prepared.scope, prepared.keys, query);
    },
  }),
];
