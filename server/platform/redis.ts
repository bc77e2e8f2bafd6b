import { Redis } from 'ioredis';
import { messageOf } from './errors.js';
import type { Log } from './logging.js';

export interface SharedRedis {
  /** Fails at once while Redis is away, so every use needs a way to do without. */
  commands: Redis;
  subscriber: Redis;
  /** Goes in front of every key and channel. */
  prefix: string;
  close(): void;
}

/** Never fails: Wardbook starts without Redis, and joins it when it answers. */
export async function connectRedis(url: string, installationId: string, log: Log): Promise<SharedRedis> {
  const commands = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: 2000,
    commandTimeout: 500,
    // A server that hangs is dropped, so that only the first few commands wait for it.
    socketTimeout: 2000,
    retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  });
  const subscriber = commands.duplicate();
  let away = false;
  commands.on('error', (error) => {
    if (!away) log.warn(`Redis is away: ${messageOf(error)}`);
    away = true;
  });
  commands.on('ready', () => {
    if (away) log.info('Redis is back');
    away = false;
  });
  // The command connection reports the same outage.
  subscriber.on('error', () => undefined);
  await Promise.allSettled([commands.connect(), subscriber.connect()]);
  return {
    commands,
    subscriber,
    prefix: `wardbook:${installationId}:`,
    close() {
      commands.disconnect();
      subscriber.disconnect();
    },
  };
}
