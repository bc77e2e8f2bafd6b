import type { Bus } from '../../platform/bus.js';
import type { Database, Tx } from '../../platform/database/scope.js';
import { AppError } from '../../platform/errors.js';
import type { PublicAudit } from '../../platform/http/route.js';
import type { Settings } from '../../platform/settings.js';
import { describeMe } from './me.js';
import { hashNewPassword } from './passwords.js';
import { endSignIns } from './sign-ins.js';
import { hashSecret, newSecret } from './tokens.js';

const LIFETIME = '7 days';

/** A link that sets the account's password once, replacing any earlier link. The token is in the fragment, which no proxy logs. */
export async function invite({ db }: Tx, userId: string, { publicUrl }: Settings): Promise<string> {
  const { token, tokenHash } = newSecret();
  await db('invitations')
    .insert({ userId, tokenHash, expiresAt: db.raw('now() + ?::interval', [LIFETIME]) })
    .onConflict('userId')
    .merge();
  return `${publicUrl}/invitation#token=${token}`;
}

export async function acceptInvitation(
  { body, audit }: { body: { token: string; password: string }; audit: PublicAudit },
  { database, bus }: { database: Database; bus: Bus },
) {
  const open = ({ db }: Pick<Tx, 'db'>) =>
    db('invitations')
      .where({ tokenHash: hashSecret(body.token) })
      .where('expiresAt', '>', db.fn.now());
  const spent = new AppError(
    'AUTH_FAILED',
    'This link has been used, replaced or has expired. Ask an admin for a new one.',
  );

  const invitation = await database.system((tx) => open(tx).first<{ tenantId: string; userId: string } | undefined>());
  if (!invitation) throw spent;
  const { tenantId, userId } = invitation;
  const passwordHash = await hashNewPassword(body.password);
  return database.scope(tenantId).transaction(async (tx) => {
    if (!(await open(tx).delete())) throw spent;
    await tx.db('users').where({ id: userId }).update({ passwordHash });
    await endSignIns(tx, bus, { userId });
    const me = await describeMe(tx, userId);
    await audit(tx, { actorId: userId, actorRoles: me.roles });
    return { email: me.email, tenant: me.tenant.slug };
  });
}
