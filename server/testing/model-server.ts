import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

export type Gate = { reached: Promise<void>; release(): void; pass(): Promise<void> };

/** A string is sent word by word. `exact` is one chunk of content, and `chunk` is one whole event. */
export type Step = string | Gate | { exact: string } | { chunk: object } | { waitMs: number };

export type Reply = {
  say?: Step | Step[];
  /** The pause before each word. */
  delayMs?: number;
  /** A finish reason, or: `break` cuts the connection, `close` ends it with no reason, `stall` goes silent. */
  end?: 'stop' | 'length' | 'content_filter' | 'break' | 'close' | 'stall';
  /** Reported in a last chunk, after the finish reason. */
  tokens?: number;
  /** Refuses the request with this status, `error` as its message. */
  status?: number;
  error?: string;
  headers?: Record<string, string>;
};

export type ModelRequest = {
  path: string;
  body: { model: string; messages: { role: string; content: string }[]; [option: string]: unknown };
  headers: IncomingHttpHeaders;
  /** Whether the client closed the connection before the reply ended. */
  hungUp: boolean;
};

type Scripted = string | Reply | ((request: ModelRequest) => string | Reply);
export type ModelServer = Awaited<ReturnType<typeof startModelServer>>;

/** Holds a stream at its place in `say` until `release` is called. `reached` resolves once it is held. */
export function gate(): Gate {
  let arrive = () => {};
  let release = () => {};
  const reached = new Promise<void>((resolve) => (arrive = resolve));
  const released = new Promise<void>((resolve) => (release = resolve));
  return { reached, release, pass: () => (arrive(), released) };
}

/** An OpenAI-compatible chat server on loopback. A request for which no reply is scripted gets a 500. */
export async function startModelServer() {
  const requests: ModelRequest[] = [];
  let replies: Scripted[] = [];
  const server = createServer(async (incoming, response) => {
    const body = (await json(incoming).catch(() => ({}))) as ModelRequest['body'];
    const request = { path: incoming.url ?? '', body, headers: incoming.headers, hungUp: false };
    requests.push(request);
    const next = replies.shift() ?? { status: 500, error: 'No reply is scripted.' };
    const reply = typeof next === 'function' ? next(request) : next;
    await play(typeof reply === 'string' ? { say: reply } : reply, request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;

  return {
    url,
    env: {
      WARDBOOK_LLM_URL: url,
      WARDBOOK_LLM_MODEL: 'scripted-model',
      WARDBOOK_LLM_KEY: 'scripted-key',
      WARDBOOK_LLM_PHI: 'true',
    },
    requests,
    /** Sets the next replies, one a request, in place of any that are left. */
    script(...next: Scripted[]): void {
      replies = next;
    },
    async close(): Promise<void> {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

async function play(reply: Reply, request: ModelRequest, response: ServerResponse): Promise<void> {
  const { say = [], delayMs = 0, end = 'stop', tokens, status, headers } = reply;
  if (status) {
    response.writeHead(status, { 'content-type': 'application/json', ...headers });
    return void response.end(JSON.stringify({ error: { message: reply.error ?? 'Scripted refusal' } }));
  }
  let broken = false;
  response.on('close', () => (request.hungUp = !response.writableEnded && !broken));
  response.writeHead(200, { 'content-type': 'text/event-stream', ...headers }).flushHeaders();
  const send = (chunk: object) => {
    const event = { id: 'scripted', object: 'chat.completion.chunk', model: request.body.model, ...chunk };
    return new Promise((written) => response.write(`data: ${JSON.stringify(event)}\n\n`, written));
  };
  const sendText = (content: string) => send({ choices: [{ index: 0, delta: { content }, finish_reason: null }] });

  for (const step of [say].flat()) {
    if (typeof step === 'string') {
      for (const word of step.match(/\s*\S+|\s+/g) ?? []) {
        if (delayMs) await sleep(delayMs);
        if (request.hungUp) return;
        await sendText(word);
      }
    } else if ('pass' in step) await step.pass();
    else if ('exact' in step) await sendText(step.exact);
    else if ('chunk' in step) await send(step.chunk);
    else await sleep(step.waitMs);
    if (request.hungUp) return;
  }

  if (end === 'stall') return;
  if (end === 'close') return void response.end();
  if (end === 'break') {
    // Lets the client read what was sent before the connection fails.
    await sleep(50);
    broken = true;
    return void response.destroy();
  }
  await send({ choices: [{ index: 0, delta: {}, finish_reason: end }] });
  if (tokens) await send({ choices: [], usage: { total_tokens: tokens } });
  response.end('data: [DONE]\n\n');
}
