import { QdrantClient } from '@qdrant/js-client-rest';
import { Agent } from 'undici';
import type { Settings } from '../../../platform/settings.js';
import { IndexUnavailable } from '../backend.js';
import { explain } from './failure.js';

export type Api = ReturnType<QdrantClient['api']>;
export type Request<Data> = (api: Api, init: RequestInit) => Promise<{ data: Data }>;
export type Peer = ReturnType<typeof openPeer>;

export class Silence extends IndexUnavailable {}

/** One address. The client's generated API is used, since only that takes a CA, a token and a signal for each call. */
export function openPeer(url: string, { QDRANT_CA, QDRANT_API_KEY }: Settings) {
  const { origin, pathname } = new URL(url);
  const prefix = pathname.replace(/\/+$/, '');
  const api = new QdrantClient({ url: origin, prefix, port: null, timeout: Infinity, checkCompatibility: false }).api();
  // Shorter than Qdrant's five seconds, or a request could go out on a connection that it is closing.
  const agent = new Agent({ connect: { ca: QDRANT_CA }, keepAliveTimeout: 3000 });
  const underWay = new Set<AbortController>();

  return {
    url,
    async send<Data>(request: Request<Data>, timeoutMs: number, credential = QDRANT_API_KEY): Promise<Data> {
      const controller = new AbortController();
      const giveUp = () => controller.abort(new Silence(`Qdrant did not answer within ${timeoutMs / 1000} s.`));
      const timer = setTimeout(giveUp, timeoutMs);
      underWay.add(controller);
      try {
        const headers = credential ? { 'api-key': credential } : undefined;
        // A redirect would carry the key to another host.
        const init = { headers, signal: controller.signal, redirect: 'error', dispatcher: agent };
        return (await request(api, init as unknown as RequestInit)).data;
      } catch (error) {
        throw explain(controller.signal.reason ?? error);
      } finally {
        clearTimeout(timer);
        underWay.delete(controller);
      }
    },
    abandonRequests(reason: string): void {
      for (const controller of underWay) controller.abort(new Silence(reason));
    },
    close: () => agent.destroy(),
  };
}
