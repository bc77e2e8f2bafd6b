import { z } from 'zod';
import { type Caller, Role } from '../../platform/access.js';
import type { Bus } from '../../platform/bus.js';
import { takeTurn, type Tx } from '../../platform/database/scope.js';
import { AppError, found } from '../../platform/errors.js';
import { containing, fetchPage, type PageQuery } from '../../platform/paging.js';
import { label, Timestamp } from '../../platform/validation.js';
import { keysMadeBy, revokeApiKeys } from './api-keys.js';
import { cancelInvitation } from './invitations.js';
import { endSignIns } from './sign-ins.js';

export const Email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .check(z.email({ pattern: z.regexes.html5Email, error: 'Must be an email address' }));
export const AccountName = label(200);
export const Roles = z
  .array(Role)
  .min(1, 'Choose at least one role')
  .overwrite((roles) => [...new Set(roles)]);

export const Account = z
  .object({
    id: z.string(),
    email: z.string(),
    name: z.string(),
    roles: z.array(Role),
    status: z.enum(['active', 'invited', 'disabled']),
    createdAt: Timestamp,
    lastSignInAt: Timestamp.nullable(),
    linkExpiresAt: Timestamp.nullable().describe('Set while an invitation or reset link is open.'),
  })
  .meta({ id: 'Account' });
export type Account = z.input<typeof Account>;

export const AccountChange = z
  .strictObject({ name: AccountName, roles: Roles, status: z.enum(['active', 'disabled']) })
  .partial();

export interface NewAccount {
  email: string;
  name: string;
  roles: Role[];
  passwordHash: string | null;
}

const STATUS = `case when disabled then 'disabled' when password_hash is null then 'invited' else 'active' end as status`;
const LINK_EXPIRY = `(select expires_at from invitations where user_id = users.id and expires_at > now()) as link_expires_at`;

function accounts({ db, tenantId }: Tx) {
  return db('users')
    .where({ tenantId, kind: 'person' })
    .select('id', 'email', 'name', 'roles', 'createdAt', 'lastSignInAt', db.raw(STATUS), db.raw(LINK_EXPIRY));
}

export async function getAccount(tx: Tx, id: string): Promise<Account> {
  return found(await accounts(tx).where({ id }).first<Account | undefined>(), 'account');
}

export function listAccounts(tx: Tx, { q, ...page }: PageQuery & { q?: string | undefined }) {
  const query = accounts(tx);
  if (q) query.whereRaw('(name ilike :q or email ilike :q)', { q: containing(q) });
  return fetchPage<Account>(query, page, { by: { email: 'text' } });
}

export async function createAccount(tx: Tx, account: NewAccount): Promise<Account> {
  const [created] = await tx.db('users').insert(account).onConflict().ignore().returning<{ id: string }[]>('id');
  if (!created) throw new AppError('CONFLICT', 'This tenant already has an account with that email address.');
  return getAccount(tx, created.id);
}

/** An admin holds all but `operator`. */
function firstLacking(held: Role[], roles: Role[]): Role | undefined {
  return roles.find((role) => !held.includes(role) && (role === 'operator' || !held.includes('admin')));
}

/** Nobody grants a role that they lack, or manages an account or key that holds one. */
export function requireRoles({ roles: held }: Caller, roles: Role[]): void {
  const lacking = firstLacking(held, roles);
  if (lacking) throw new AppError('FORBIDDEN', `Only someone with the ${lacking} role can grant or manage it.`);
}

export async function getManagedAccount(tx: Tx, caller: Caller, id: string): Promise<Account> {
  // Changes to a tenant's accounts take turns, or two admins could each remove the other.
  await takeTurn(tx.db, `accounts.${tx.tenantId}`);
  const account = await getAccount(tx, id);
  requireRoles(caller, account.roles);
  return account;
}

export async function changeAccount(tx: Tx, bus: Bus, before: Account, change: z.output<typeof AccountChange>) {
  const { id } = before;
  const { name = before.name, roles = before.roles, status = before.status } = change;
  await tx
    .db('users')
    .where({ id })
    .update({ name, roles, disabled: status === 'disabled' });
  for (const role of ['admin', 'operator'] as const) {
    if (before.roles.includes(role) && before.status === 'active' && !(await isHeld(tx, role))) {
      throw new AppError('CONFLICT', `This is the last active ${role}. Give someone else that role first.`);
    }
  }
  const rolesChanged = String(roles.toSorted()) !== String(before.roles.toSorted());
  if (rolesChanged || status === 'disabled') {
    await endSignIns(tx, bus, { userId: id });
    // Whoever holds an open link must not come into roles that were granted after it was made.
    await cancelInvitation(tx, id);
  }
  // A key's maker has seen it, and must not keep through it what they have just lost.
  const revokedKeyIds = (await keysMadeBy(tx, id))
    .filter((key) => status === 'disabled' || firstLacking(roles, key.roles))
    .map((key) => key.id);
  if (revokedKeyIds.length > 0) await revokeApiKeys(tx, bus, revokedKeyIds);
  return { ...(await getAccount(tx, id)), revokedKeyIds };
}

async function isHeld(tx: Tx, role: Role): Promise<boolean> {
  const holders = accounts(tx)
    .where({ disabled: false })
    .whereNotNull('passwordHash')
    .whereRaw('? = any(roles)', [role]);
  return (await holders.first<Account | undefined>()) !== undefined;
}
