import type { OnStop, Platform } from '../../platform/platform.js';
import { startForwarding } from './forwarding.js';
import { startPruning } from './retention.js';
import { startSealer } from './sealer.js';

/** These are not jobs, since a job dies with its tenant and an audit log does not. */
export function startAuditWork(platform: Platform, onStop: OnStop): void {
  onStop(startSealer(platform));
  onStop(startPruning(platform));
  const url = platform.settings.AUDIT_FORWARD_URL;
  if (url) onStop(startForwarding(platform, url));
}
