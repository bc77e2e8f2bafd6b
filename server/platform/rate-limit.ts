import { RateLimiterMemory, RateLimiterRedis } from 'rate-limiter-flexible';
import { AppError } from './errors.js';
import type { SharedRedis } from './redis.js';

export interface RateLimit {
  /** Counts one use of `key`, and throws `RATE_LIMITED` with this message once there were more than `limit`. */
  spend(key: string, limit: number, message: string): Promise<void>;
  /** Takes one use back. */
  refund(key: string): Promise<void>;
}

/** Shared through Redis. While that is away each replica counts by itself, so a limit loosens but never lifts. */
export function createRateLimit(name: string, windowSeconds: number, redis: SharedRedis | null): RateLimit {
  // Limits differ by tenant, so the library only counts.
  const counting = { points: Number.MAX_SAFE_INTEGER, duration: windowSeconds };
  const local = new RateLimiterMemory(counting);
  const counter = redis
    ? new RateLimiterRedis({
        ...counting,
        storeClient: redis.commands,
        keyPrefix: `${redis.prefix}limit:${name}`,
        insuranceLimiter: local,
      })
    : local;
  return {
    async spend(key, limit, message) {
      const { consumedPoints, msBeforeNext } = await counter.consume(key);
      const retryAfter = Math.max(1, Math.ceil(msBeforeNext / 1000));
      if (consumedPoints > limit) {
        throw new AppError('RATE_LIMITED', `${message} Try again in ${retryAfter} s.`, { retryAfter });
      }
    },
    refund: async (key) => void (await counter.reward(key)),
  };
}
