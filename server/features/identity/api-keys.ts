import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { Role } from '../../platform/access.js';
import type { Bus } from '../../platform/bus.js';
import type { Tx } from '../../platform/database/scope.js';
import { found } from '../../platform/errors.js';
import { fetchPage, type PageQuery } from '../../platform/paging.js';
import { accessChanged } from '../../platform/socket/broadcast.js';
import { Timestamp } from '../../platform/validation.js';
import { hashSecret, newSecret } from './tokens.js';

/** Tells a key from an access token, for us and for scanners of leaked secrets. */
export const KEY_PREFIX = 'wbk_';
const DEFAULT_LIFETIME = '90 days';

export const ApiKey = z
  .object({
    id: z.string(),
    name: z.string(),
    roles: z.array(Role),
    ending: z.string().describe("The key's last four characters."),
    status: z.enum(['active', 'expired', 'revoked']),
    createdBy: z.string(),
    createdAt: Timestamp,
    expiresAt: Timestamp,
    lastUsedAt: Timestamp.nullable().describe('To within a minute.'),
  })
  .meta({ id: 'ApiKey' });
type ApiKey = z.input<typeof ApiKey>;

interface NewApiKey {
  name: string;
  roles: Role[];
  expiresAt?: string | undefined;
}

const STATUS = `case when revoked_at is not null then 'revoked' when expires_at <= now() then 'expired' else 'active' end as status`;

function apiKeys({ db, tenantId }: Tx) {
  return db('apiKeys as k')
    .join('users as u', 'u.id', 'k.id')
    .where('k.tenantId', tenantId)
    .select('k.id', 'name', 'roles', 'ending', 'createdBy', 'createdAt', 'expiresAt', 'lastUsedAt', db.raw(STATUS));
}

export async function getApiKey(tx: Tx, id: string): Promise<ApiKey> {
  return found(await apiKeys(tx).where('k.id', id).first<ApiKey | undefined>(), 'API key');
}

export function listApiKeys(tx: Tx, page: PageQuery) {
  return fetchPage<ApiKey>(apiKeys(tx), page, { by: { 'u.createdAt': 'time', 'k.id': 'uuid' }, descending: true });
}

export async function createApiKey(tx: Tx, createdBy: string, { name, roles, expiresAt }: NewApiKey) {
  const { db } = tx;
  const id = randomUUID();
  const key = KEY_PREFIX + newSecret().token;
  await db('users').insert({ id, kind: 'api_key', name, roles, email: `${id}@api-key.invalid` });
  await db('apiKeys').insert({
    id,
    createdBy,
    tokenHash: hashSecret(key),
    ending: key.slice(-4),
    expiresAt: expiresAt ? new Date(expiresAt) : db.raw('now() + ?::interval', [DEFAULT_LIFETIME]),
  });
  return { ...(await getApiKey(tx, id)), key };
}

export function keysMadeBy(tx: Tx, createdBy: string) {
  return apiKeys(tx).where({ createdBy, revokedAt: null }) as PromiseLike<ApiKey[]>;
}

export async function revokeApiKeys(tx: Tx, bus: Bus, ids: string[]): Promise<void> {
  const { db, tenantId } = tx;
  await db('apiKeys').whereIn('id', ids).where({ revokedAt: null }).update({ revokedAt: db.fn.now() });
  tx.afterCommit(() => bus.publish(accessChanged, { tenantId }));
}
