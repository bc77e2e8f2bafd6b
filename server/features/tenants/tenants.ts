import { z } from 'zod';
import type { SystemTx } from '../../platform/database/scope.js';
import { AppError, found } from '../../platform/errors.js';
import type { Keys } from '../../platform/keys/keys.js';
import { containing, fetchPage, type PageQuery } from '../../platform/paging.js';
import { label, Timestamp } from '../../platform/validation.js';
import { Limits, type LimitsChange } from './limits.js';
import { Move, Tier } from './tiers.js';

export const Slug = z
  .string()
  .regex(/^[a-z0-9][a-z0-9-]{0,62}$/, 'Use lower-case letters, digits and hyphens, at most 63');
export const TenantName = label(200);
export const TenantStatus = z.enum(['active', 'suspended']);

export const Tenant = z
  .object({
    id: z.string(),
    slug: z.string(),
    name: z.string(),
    status: TenantStatus,
    tier: Tier,
    move: Move.nullable(),
    autoPromote: z.boolean().describe('Whether it leaves the shared tier by itself once it is large.'),
    passages: z.int().describe('The size of its library: each passage is one point in the index.'),
    limits: Limits,
    createdAt: Timestamp,
  })
  .meta({ id: 'Tenant' });
export type Tenant = z.input<typeof Tenant>;

export interface NewTenant {
  slug: string;
  name: string;
  limits?: LimitsChange | undefined;
}

interface TenantChange {
  name?: string | undefined;
  status?: Tenant['status'] | undefined;
  autoPromote?: boolean | undefined;
  limits?: LimitsChange | undefined;
}

const hospitals = ({ db }: SystemTx) => db('tenants').where({ kind: 'hospital' });

const described = (tx: SystemTx) =>
  hospitals(tx).select(
    '*',
    tx.db.raw(`coalesce((select passages from library_heads where tenant_id = tenants.id), 0) as passages,
      case when move_to is not null
        then json_strip_nulls(json_build_object('to', move_to, 'progress', move_progress, 'error', move_error))
      end as move`),
  );

export async function createTenant(tx: SystemTx, keys: Keys, { slug, name, limits }: NewTenant): Promise<Tenant> {
  const [tenant] = await tx
    .db('tenants')
    .insert({ slug, name, limits: changedLimits({}, limits) })
    .onConflict('slug')
    .ignore()
    .returning<{ id: string }[]>('id');
  if (!tenant) throw new AppError('CONFLICT', `A tenant with the slug "${slug}" already exists.`);
  await tx.asTenant(tenant.id, keys.createFor);
  return getTenant(tx, tenant.id);
}

export async function getTenant(tx: SystemTx, id: string): Promise<Tenant> {
  return found(await described(tx).where({ id }).first<Tenant | undefined>(), 'tenant');
}

export function listTenants(tx: SystemTx, { q, ...page }: PageQuery & { q?: string | undefined }) {
  const query = described(tx);
  if (q) query.whereRaw('(name ilike :q or slug ilike :q)', { q: containing(q) });
  return fetchPage<Tenant>(query, page, { by: { slug: 'text' } });
}

export async function changeTenant(tx: SystemTx, id: string, change: TenantChange): Promise<void> {
  const { name, status, autoPromote, limits } = change;
  const tenant = found(await hospitals(tx).where({ id }).forNoKeyUpdate().first<Tenant | undefined>(), 'tenant');
  await hospitals(tx)
    .where({ id })
    .update({ name, status, autoPromote, limits: changedLimits(tenant.limits, limits) });
}

function changedLimits(current: Limits, change: LimitsChange = {}): Limits {
  return Object.fromEntries(Object.entries({ ...current, ...change }).filter(([, limit]) => limit !== null));
}
