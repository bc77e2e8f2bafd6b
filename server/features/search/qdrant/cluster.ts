import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../platform/errors.js';
import type { Log } from '../../../platform/logging.js';
import { repeat } from '../../../platform/repeat.js';
import type { Settings } from '../../../platform/settings.js';
import { IndexUnavailable } from '../backend.js';
import { isAbsent, isPassing, isRefusal, Refusal } from './failure.js';
import { inspect, type Server } from './inspect.js';
import { openPeer, type Peer, type Request, Silence } from './peer.js';

const CHECK_MS = 1000;
/** Ends sooner if the peer fails its health check. */
const SLOW_REQUEST_MS = 120_000;
/** Qdrant fails the reads of a shard for a moment as a transfer out of it starts or ends. */
const PAUSES_MS = [0, 50, 150, 400, 800, 1600];

type Watched = { peer: Peer; server: Server | null; problem: string | null; checking: Promise<void> | null };

export type SendOptions<Result> = {
  /** A search, which gets only as long as a health check. */
  hurried?: boolean;
  /** In place of the API key. */
  token?: string;
  /** A result that fails this may have come from a copy that is behind, so the next peer is asked. */
  fresh?: (result: Result) => boolean;
};
export type Send = <Result>(request: Request<{ result?: Result }>, options?: SendOptions<Result>) => Promise<Result>;
export type Cluster = ReturnType<typeof watchCluster>;

/** Keeps track of which peers answer, so that a request goes to one that does, or fails at once. */
export function watchCluster(urls: string[], settings: Settings, log: Log, onReturn: () => void) {
  const timeoutMs = settings.QDRANT_TIMEOUT_SECONDS * 1000;
  const all = urls.map((url): Watched => ({
    peer: openPeer(url, settings),
    server: null,
    problem: null,
    checking: null,
  }));
  const up = () => all.filter(({ server }) => server);
  const problem = () => (up().length > 0 ? null : (all[0]?.problem ?? 'Qdrant has not answered yet.'));
  let closed = false;

  async function examine(watched: Watched, afresh: boolean): Promise<void> {
    const { peer, server: before } = watched;
    try {
      const look = () => inspect(peer, timeoutMs, settings.QDRANT_API_KEY, afresh ? undefined : before?.access);
      // One dropped connection does not make a peer down.
      const server = await look().catch((error: unknown) =>
        error instanceof Silence ? Promise.reject(error) : look(),
      );
      Object.assign(watched, { server, problem: null });
      if (before?.clustered === server.clustered) return;
      log.info({ url: peer.url, version: server.version, access: server.access }, 'Qdrant is up');
      onReturn();
    } catch (error) {
      const reason = messageOf(error);
      if (!closed && reason !== watched.problem) log.warn({ url: peer.url }, reason);
      Object.assign(watched, { server: null, problem: reason });
      peer.abandonRequests(reason);
    }
  }

  const check = (watched: Watched, afresh = false) =>
    (watched.checking ??= examine(watched, afresh).finally(() => (watched.checking = null)));
  const started = Promise.all(all.map((watched) => check(watched)));
  const stops = all.map((watched) => repeat('Checking Qdrant', CHECK_MS, log, () => check(watched)));

  async function server(): Promise<Server> {
    if (up().length === 0) await started;
    const known = up()[0]?.server;
    if (!known) throw new IndexUnavailable(String(problem()));
    return known;
  }

  const send: Send = async <Result>(request: Request<{ result?: Result }>, options: SendOptions<Result> = {}) => {
    await server();
    const silent = new Set<Watched>();
    let failure: unknown;
    let stale: { result: Result } | undefined;
    let watched: Watched | undefined;
    for (const [attempt, pause] of PAUSES_MS.entries()) {
      const usable = up().filter((one) => !silent.has(one));
      watched = usable[(usable.findIndex((one) => one === watched) + 1) % usable.length];
      if (!watched) break;
      if (pause) await sleep(pause);
      try {
        const reply = await watched.peer.send(request, options.hurried ? timeoutMs : SLOW_REQUEST_MS, options.token);
        const result = reply.result as Result;
        if (options.fresh?.(result) !== false) return result;
        stale = { result };
        // Twice at least, since one address may stand for several peers.
        if (attempt >= Math.max(all.length - 1, 1)) break;
      } catch (error) {
        failure = error;
        if (error instanceof Silence) silent.add(watched);
        else if (!(error instanceof Refusal)) await check(watched);
        else if (isRefusal(error, 401) && !error.said.includes('stateful')) await check(watched, true);
        // A peer that has only just joined knows no collections yet.
        const askAnother = options.fresh && isAbsent(error) && attempt < all.length - 1;
        if (error instanceof Refusal && !isPassing(error) && !askAnother) break;
      }
    }
    if (stale) return stale.result;
    throw failure ?? new IndexUnavailable(String(problem()));
  };

  return {
    send,
    /** Throws `IndexUnavailable` while no peer can be used. */
    server,
    /** As of the last check. */
    state: () => ({
      server: up()[0]?.server ?? null,
      problem: problem(),
      peers: all.map(({ peer, problem }) => ({ url: peer.url, problem })),
    }),
    async close(): Promise<void> {
      closed = true;
      await Promise.all([...stops.map((stop) => stop()), ...all.map(({ peer }) => peer.close())]);
    },
  };
}
