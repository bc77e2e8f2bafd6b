import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '../settings.js';

/**
 * Each proxy appends its own peer to X-Forwarded-For. So the list is read from its end, and only for as long as each
 * entry was written by a trusted proxy: whatever stands before that may be the client's invention.
 */
export function clientAddress(peer: string, headers: IncomingHttpHeaders, { TRUSTED_PROXIES }: Settings): string {
  let address = bareAddress(peer) ?? peer;
  const hops = String(headers['x-forwarded-for'] ?? '').split(',');
  for (const [distance, hop] of hops.toReversed().entries()) {
    const earlier = TRUSTED_PROXIES?.(address, distance) && bareAddress(hop.trim());
    if (!earlier) break;
    address = earlier;
  }
  return address;
}

/** Some proxies add the client's port, which would make each connection look like a new client. */
function bareAddress(text: string): string | undefined {
  const host = /^\[(.+)\](?::\d+)?$/.exec(text)?.[1] ?? /^([\d.]+):\d+$/.exec(text)?.[1] ?? text;
  return isIP(host) ? host.toLowerCase().replace(/^::ffff:(?=\d+\.)/, '') : undefined;
}
