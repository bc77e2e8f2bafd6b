import { route } from '../../platform/http/route.js';
import { changeSignInPolicy, Idleness, readIdleness, readSignInPolicy, SignInPolicy } from './idleness.js';

// The console calls the first two by itself, which must not use up its user's requests.
export const idlenessRoutes = [
  route({
    http: 'GET /api/auth/activity',
    summary: 'Read how long this sign-in may yet stay idle',
    permission: 'signed in',
    peopleOnly: true,
    audit: 'not audited',
    unlimited: true,
    returns: Idleness,
    run: ({ tx, caller }) => readIdleness(tx, caller),
  }),

  // The pipeline notes the activity, as for any POST.
  route({
    http: 'POST /api/auth/activity',
    summary: 'Say that the person is still there',
    permission: 'signed in',
    peopleOnly: true,
    audit: 'not audited',
    unlimited: true,
    returns: Idleness,
    run: ({ tx, caller }) => readIdleness(tx, caller),
  }),

  route({
    http: 'GET /api/admin/sign-in-policy',
    summary: "Read the tenant's sign-in policy",
    permission: 'users.manage',
    audit: 'not audited',
    returns: SignInPolicy,
    run: ({ tx }) => readSignInPolicy(tx),
  }),

  route({
    http: 'PATCH /api/admin/sign-in-policy',
    summary: "Change the tenant's sign-in policy, for present sign-ins too",
    permission: 'users.manage',
    audit: 'tenant.change_sign_in_policy',
    body: SignInPolicy.partial(),
    returns: SignInPolicy,
    async run({ tx, body, note }) {
      const before = await readSignInPolicy(tx);
      const policy = { idleMinutes: body.idleMinutes ?? before.idleMinutes };
      await changeSignInPolicy(tx, policy);
      note({ targetId: tx.tenantId, ...policy });
      return policy;
    },
  }),
];
