import type { Caller } from './access.js';
import type { Bus } from './bus.js';
import type { Log } from './logging.js';
import type { Guards } from './operation.js';
import { repeat } from './repeat.js';
import { accessChanged } from './socket/broadcast.js';

const RECHECK_MS = 3000;

export interface SignInWatch {
  /** Calls `onEnd` when the caller's sign-in ends. Gives the function that stops watching. */
  watch(caller: Caller, onEnd: () => void): () => void;
  stop(): Promise<void>;
}

/** For what outlives a request: sockets and running answers. The bus makes it quick, and polling makes it sure. */
export function watchSignIns(currentCallers: Guards['currentCallers'], bus: Bus, log: Log): SignInWatch {
  const byTenant = new Map<string, Set<{ signInId: string; onEnd: () => void }>>();

  async function recheck(tenantId: string): Promise<void> {
    const watched = [...(byTenant.get(tenantId) ?? [])];
    if (watched.length === 0) return void byTenant.delete(tenantId);
    const callers = await currentCallers(tenantId, [...new Set(watched.map(({ signInId }) => signInId))]);
    const living = new Set(callers.map(({ signInId }) => signInId));
    for (const entry of watched) {
      if (!living.has(entry.signInId) && byTenant.get(tenantId)?.delete(entry)) entry.onEnd();
    }
  }

  bus.subscribe(accessChanged, ({ tenantId }) => recheck(tenantId));
  return {
    watch({ tenantId, signInId }, onEnd) {
      const entry = { signInId, onEnd };
      byTenant.set(tenantId, (byTenant.get(tenantId) ?? new Set()).add(entry));
      return () => void byTenant.get(tenantId)?.delete(entry);
    },
    stop: repeat('Checking sign-ins', RECHECK_MS, log, async () => {
      for (const tenantId of [...byTenant.keys()]) await recheck(tenantId);
    }),
  };
}
