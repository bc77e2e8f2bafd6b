import { randomUUID } from 'node:crypto';
import { IndexUnavailable } from '../backend.js';
import { isRefusal } from './failure.js';
import type { Peer } from './peer.js';
import { signToken } from './tokens.js';

/** The first with `replicate_points`. */
const OLDEST = '1.16';

export type Server = { version: string; clustered: boolean; peerIds: number[]; access: 'open' | 'api_key' | 'jwt' };

export function versionProblem(version: unknown): string | null {
  if (typeof version !== 'string') return 'The server at WARDBOOK_QDRANT_URL is not Qdrant.';
  const tooOld = version.localeCompare(OLDEST, 'en', { numeric: true }) < 0;
  return tooOld ? `Qdrant ${version} is too old: Wardbook needs ${OLDEST} or later.` : null;
}

/** Throws the reason if the peer cannot be used. `known` spares it a refused request in its audit log. */
export async function inspect(peer: Peer, timeoutMs: number, apiKey?: string, known?: Server['access']) {
  const { version } = await peer.send((api, init) => api.root({}, init), timeoutMs);
  const problem = versionProblem(version);
  if (problem) throw new IndexUnavailable(problem);
  const { result: cluster } = await peer
    .send((api, init) => api.clusterStatus({}, init), timeoutMs)
    .catch((error: unknown) => {
      if (!isRefusal(error, 401, 403)) throw error;
      throw new IndexUnavailable(`Qdrant ${apiKey ? 'refuses' : 'needs'} WARDBOOK_QDRANT_API_KEY: ${error.said}`);
    });
  const peerIds = Object.keys((cluster as { peers?: object } | undefined)?.peers ?? {}).map(Number);
  const access = known ?? (apiKey ? await accessControl(peer, timeoutMs, apiKey) : 'open');
  return { version, clustered: cluster?.status === 'enabled', peerIds, access } satisfies Server;
}

/** Only a server that reads tokens gets as far as looking for the collection that this one names. */
async function accessControl(peer: Peer, timeoutMs: number, apiKey: string): Promise<Server['access']> {
  const nowhere = randomUUID();
  const token = await signToken(apiKey, { tenantId: nowhere, grants: nowhere, collection: nowhere, access: 'r' });
  try {
    await peer.send((api, init) => api.getCollections({}, init), timeoutMs, token);
    return 'open';
  } catch (error) {
    if (!isRefusal(error, 401, 403)) throw error;
    return error.said.includes('stateful validation') ? 'jwt' : 'api_key';
  }
}
