import { base } from '$app/paths';
import { errorFromReply, unreachable } from './errors';

let renewal: Promise<boolean> | undefined;

/** Renews the sign-in's cookies, and gives false when it has ended. Rejects when the server could not say. */
export function renewSignIn(): Promise<boolean> {
  renewal ??= oneTabAtATime(requestRenewal).finally(() => (renewal = undefined));
  return renewal;
}

async function requestRenewal(): Promise<boolean> {
  const response = await fetch(`${base}/api/auth/session/refresh`, { method: 'POST' }).catch(() => {
    throw unreachable();
  });
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok || response.status === 401 || response.status === 403) return response.ok;
  throw errorFromReply(body, response.status);
}

/** A refresh token works once, and tabs share it. Plain-HTTP pages have no locks. */
async function oneTabAtATime(work: () => Promise<boolean>): Promise<boolean> {
  return 'locks' in navigator ? await navigator.locks.request('wardbook-renewal', work) : work();
}
