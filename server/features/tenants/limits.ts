import { z } from 'zod';
import type { Caller } from '../../platform/access.js';
import { rows, type Tx } from '../../platform/database/scope.js';
import { createRateLimit } from '../../platform/rate-limit.js';
import type { SharedRedis } from '../../platform/redis.js';

const limit = z.int().positive();

/** One that is left out does not apply. */
export const Limits = z
  .object({ requestsPerMinute: limit, userRequestsPerMinute: limit, monthlyTokens: limit })
  .partial();
export type Limits = z.infer<typeof Limits>;

export const LimitsChange = z
  .strictObject({
    requestsPerMinute: limit.nullable(),
    userRequestsPerMinute: limit.nullable(),
    monthlyTokens: limit.nullable(),
  })
  .partial()
  .describe('Null lifts a limit; one that is left out stays as it is.');
export type LimitsChange = z.infer<typeof LimitsChange>;

export function createAdmission(redis: SharedRedis | null): (caller: Caller) => Promise<void> {
  const requests = createRateLimit('requests', 60, redis);
  return async ({ tenantId, userId, limits: { requestsPerMinute, userRequestsPerMinute } }) => {
    // The account first, so that one who is over their limit does not use up the hospital's.
    if (userRequestsPerMinute) {
      const message = `Your account is limited to ${userRequestsPerMinute} requests a minute.`;
      await requests.spend(`${tenantId}:${userId}`, userRequestsPerMinute, message);
    }
    if (requestsPerMinute) {
      const message = `Your hospital is limited to ${requestsPerMinute} requests a minute.`;
      await requests.spend(tenantId, requestsPerMinute, message);
    }
  };
}

const THIS_MONTH = `date_trunc('month', now() at time zone 'utc')::date`;

export async function hasTokensLeft({ db, tenantId }: Tx): Promise<boolean> {
  const spent = await rows(
    db,
    `select from token_usage join tenants on tenants.id = tenant_id
     where tenant_id = ? and month = ${THIS_MONTH} and tokens >= (limits ->> 'monthlyTokens')::bigint`,
    [tenantId],
  );
  return spent.length === 0;
}

export async function spendTokens({ db }: Tx, tokens: number): Promise<void> {
  await db.raw(
    `insert into token_usage (month, tokens) values (${THIS_MONTH}, ?)
     on conflict (tenant_id, month) do update set tokens = token_usage.tokens + excluded.tokens`,
    [Math.round(tokens)],
  );
}
