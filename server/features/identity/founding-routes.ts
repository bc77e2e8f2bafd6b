import { timingSafeEqual } from 'node:crypto';
import { z } from 'zod';
import { AppError } from '../../platform/errors.js';
import { publicRoute, route } from '../../platform/http/route.js';
import type { Keys } from '../../platform/keys/keys.js';
import type { Settings } from '../../platform/settings.js';
import {
  createTenant,
  getTenant,
  LimitsChange,
  Slug,
  Tenant,
  TenantName,
  Tier,
  type TierControl,
} from '../tenants/index.js';
import { AccountName, createAccount, Email } from './accounts.js';
import { type FirstRunNeeds, hasAccounts, needsSetup, setUp, SETUP_ACTION, setupToken } from './first-run.js';
import { invite } from './invitations.js';
import type { NewPasswords } from './new-passwords.js';
import { Password } from './passwords.js';
import { hashSecret } from './tokens.js';

type FoundingNeeds = { keys: Keys; settings: Settings; tiers: TierControl };

/** Routes that make a tenant together with its first account. */
export const foundingRoutes = [
  publicRoute({
    http: 'GET /api/setup',
    summary: 'Whether the installation still needs its first account',
    permission: 'public',
    audit: 'not audited',
    returns: z.object({ required: z.boolean(), hasAccounts: z.boolean().describe('Whether anyone can sign in.') }),
    run: async (_, { database }: FirstRunNeeds) => ({
      required: await needsSetup(database),
      hasAccounts: await hasAccounts(database),
    }),
  }),

  publicRoute({
    http: 'POST /api/setup',
    summary: 'Create the first tenant and its operator, with the token of the printed link',
    permission: 'public',
    audit: SETUP_ACTION,
    body: z.strictObject({
      token: z.string().max(200),
      hospitalName: TenantName,
      name: AccountName,
      email: Email,
      password: Password,
    }),
    returns: z.object({ email: z.string(), tenant: z.string() }),
    async run({ body, audit }, needs: FirstRunNeeds) {
      if (!(await needsSetup(needs.database))) throw new AppError('CONFLICT', 'Wardbook is already set up. Sign in.');
      if (!timingSafeEqual(hashSecret(body.token), hashSecret(setupToken(needs.keys)))) {
        throw new AppError('AUTH_FAILED', 'Open the whole set-up link that Wardbook printed when it started.');
      }
      return setUp(needs, body, audit);
    },
  }),

  route({
    http: 'POST /api/admin/tenants',
    summary: 'Create a tenant and its first admin; without a password, an invitation',
    permission: 'tenants.manage',
    peopleOnly: true,
    audit: 'tenant.create',
    acrossTenants: true,
    body: z.strictObject({
      slug: Slug,
      name: TenantName,
      admin: z.strictObject({
        email: Email,
        name: AccountName.default('Administrator'),
        password: Password.optional(),
      }),
      tier: Tier.default('shared'),
      limits: LimitsChange.optional(),
    }),
    returns: Tenant.extend({ invitationUrl: z.string().nullable() }),
    async prepare({ body }, { newPasswords }: { newPasswords: NewPasswords }) {
      const { name, email, password } = body.admin;
      return password === undefined ? null : newPasswords.accept(password, { name, email, hospital: body.name });
    },
    async run({ tx: system, body, prepared: passwordHash }, { keys, settings, tiers }: FoundingNeeds) {
      const { id } = await createTenant(system, keys, body);
      await tiers.place(system, id, body.tier);
      const tenant = await getTenant(system, id);
      return system.asTenant(tenant.id, async (tx) => {
        const { email, name } = body.admin;
        const admin = await createAccount(tx, { email, name, passwordHash, roles: ['admin'] });
        return { ...tenant, invitationUrl: passwordHash ? null : await invite(tx, admin.id, settings) };
      });
    },
  }),
];
