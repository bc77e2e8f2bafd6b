import { randomUUID } from 'node:crypto';
import { seal, unseal } from './keys/cipher.js';
import type { Log } from './logging.js';
import type { SharedRedis } from './redis.js';

export interface Topic<Payload> {
  name: string;
  /** Carries the type only. */
  payload?: Payload;
}

export function topic<Payload>(name: string): Topic<Payload> {
  return { name };
}

/**
 * Signals to every replica, this one at once. Those to other replicas are lost while Redis is away, so a listener
 * must also be able to learn the same from PostgreSQL.
 */
export interface Bus {
  publish<Payload>(topic: Topic<Payload>, payload: Payload): void;
  /** Gives the function that unsubscribes. */
  subscribe<Payload>(topic: Topic<Payload>, listener: (payload: Payload) => unknown): () => void;
}

interface Signal {
  sender: string;
  name: string;
  payload: unknown;
}

/** Signals are sealed with `key`, so that Redis can neither read nor forge them. */
export async function createBus(redis: SharedRedis | null, key: Buffer, log: Log): Promise<Bus> {
  const sender = randomUUID();
  const channel = `${redis?.prefix}bus`;
  const listeners = new Map<string, Set<(payload: never) => unknown>>();

  function deliver({ name, payload }: Signal): void {
    for (const listener of listeners.get(name) ?? []) {
      (async () => listener(payload as never))().catch((err: unknown) => log.error({ err, name }, 'A listener failed'));
    }
  }

  if (redis) {
    const subscribe = () => redis.subscriber.subscribe(channel).catch(() => undefined);
    redis.subscriber.on('ready', () => void subscribe());
    redis.subscriber.on('messageBuffer', (_: Buffer, sealed: Buffer) => {
      try {
        const signal = JSON.parse(unseal(key, sealed, channel).toString()) as Signal;
        if (signal.sender !== sender) deliver(signal);
      } catch {
        log.warn('Ignored a signal that no replica of this installation sent');
      }
    });
    await subscribe();
  }

  return {
    publish({ name }, payload) {
      const signal = { sender, name, payload };
      deliver(signal);
      redis?.commands.publish(channel, seal(key, Buffer.from(JSON.stringify(signal)), channel)).catch(() => undefined);
    },
    subscribe({ name }, listener) {
      const named = listeners.get(name) ?? new Set();
      listeners.set(name, named.add(listener));
      return () => void named.delete(listener);
    },
  };
}
