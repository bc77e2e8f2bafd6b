import type { Database, SystemTx } from '../../platform/database/scope.js';
import { AppError, StartupError } from '../../platform/errors.js';
import type { PublicAudit } from '../../platform/http/route.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { Settings } from '../../platform/settings.js';
import { recordAudit } from '../audit/index.js';
import { createTenant } from '../tenants/index.js';
import { createAccount } from './accounts.js';
import type { NewPasswords } from './new-passwords.js';

const FIRST_SLUG = 'main';
export const SETUP_ACTION = 'installation.set_up';

export interface FirstRunNeeds {
  database: Database;
  keys: Keys;
  newPasswords: NewPasswords;
}

interface FirstAccount {
  hospitalName: string;
  name: string;
  email: string;
  password: string;
}

/** Derived, so that every replica and every restart prints the same link. It opens nothing once set-up is done. */
export function setupToken(keys: Keys): string {
  return keys.derive('set-up link').toString('base64url');
}

async function isSetUp({ db }: SystemTx): Promise<boolean> {
  return (await db('tenants').where({ slug: FIRST_SLUG }).first<unknown>('id')) !== undefined;
}

export async function needsSetup(database: Database): Promise<boolean> {
  return !(await database.system(isSetUp));
}

/** Sample hospitals have accounts before the installation has its operator. */
export function hasAccounts(database: Database): Promise<boolean> {
  return database.system(async ({ db }) => (await db('users').first<unknown>('id')) !== undefined);
}

export async function setUp({ database, keys, newPasswords }: FirstRunNeeds, first: FirstAccount, audit: PublicAudit) {
  const { name, email, hospitalName: hospital } = first;
  const passwordHash = await newPasswords.accept(first.password, { name, email, hospital });
  await database.system(async (system) => {
    const tenant = await createTenant(system, keys, { slug: FIRST_SLUG, name: first.hospitalName });
    await system.asTenant(tenant.id, async (tx) => {
      const { id, roles } = await createAccount(tx, { name, email, passwordHash, roles: ['operator', 'admin'] });
      await audit(tx, { actorId: id, actorRoles: roles });
    });
  });
  return { email: first.email, tenant: FIRST_SLUG };
}

/** On an empty database, makes the first account from the settings, or else gives the set-up link. */
export async function prepareFirstRun(needs: FirstRunNeeds, settings: Settings): Promise<string | null> {
  if (!(await needsSetup(needs.database))) return null;
  const { ADMIN_EMAIL: email, ADMIN_PASSWORD: password } = settings;
  if (!email || !password) return `${settings.publicUrl}/setup#token=${setupToken(needs.keys)}`;

  const first = { hospitalName: 'Main hospital', name: 'Administrator', email: email.toLowerCase(), password };
  const entry = { action: SETUP_ACTION, outcome: 'success', address: null, details: {} } as const;
  try {
    await setUp(needs, first, (tx, actor) => recordAudit(tx, { ...entry, ...actor, targetId: actor.actorId }));
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    // A conflict means that another replica was first.
    if (error.code !== 'CONFLICT') throw new StartupError(`WARDBOOK_ADMIN_PASSWORD: ${error.message}`);
  }
  return null;
}
