import { io } from 'socket.io-client';
import { expect, onTestFinished } from 'vitest';

export type TestSocket = Awaited<ReturnType<typeof connectSocket>>;

/** Connects as a program would, records every event, and closes when the test ends. A refusal rejects with its code. */
export async function connectSocket({ url, token }: { url: string; token?: string }, options = {}) {
  const { origin, pathname } = new URL(url);
  const socket = io(origin, {
    path: `${pathname.replace(/\/$/, '')}/socket.io`,
    auth: { token },
    transports: ['websocket'],
    reconnection: false,
    forceNew: true,
    ...options,
  });
  onTestFinished(() => void socket.close());
  const events = [];
  socket.onAny((name, payload) => events.push({ name, ...payload }));
  await new Promise((resolve, reject) => {
    socket.on('connect', () => resolve(null));
    socket.on('connect_error', (error) => reject(Object.assign(error, error.data)));
  });

  const all = (name: string, match = {}) =>
    events.filter((event) => Object.entries({ name, ...match }).every(([key, value]) => event[key] === value));
  const call = (name: string, payload?: unknown) => socket.timeout(20_000).emitWithAck(name, payload);

  async function send(name: string, payload: unknown = {}) {
    const reply = await call(name, payload);
    if (!reply.success) throw new Error(`${name} gave ${JSON.stringify(reply.error)}`);
    return reply.data;
  }

  return {
    socket,
    events,
    all,
    /** Gives the acknowledgement's envelope, where `send` expects success and gives its data. */
    call,
    send,
    /** The first event of this name and with these fields, once it has come. */
    async next(name: string, match = {}, timeout = 20_000) {
      await expect
        .poll(() => all(name, match).length, { interval: 10, timeout, message: `No ${name}` })
        .toBeGreaterThan(0);
      return all(name, match)[0];
    },
    /** Sends a question, in a new conversation unless one is given. Gives both ids. */
    async ask(content: string, sessionId?: string) {
      sessionId ??= (await send('session.start')).sessionId;
      return { sessionId, ...(await send('message.send', { sessionId, content })) };
    },
    /** The deltas since the last reset. */
    deltas(messageId: string) {
      const lastReset = events.indexOf(all('message.reset', { messageId }).at(-1));
      return all('message.delta', { messageId }).filter((event) => events.indexOf(event) > lastReset);
    },
  };
}

export const textOf = (deltas: { contentDelta: string }[]) => deltas.map(({ contentDelta }) => contentDelta).join('');
