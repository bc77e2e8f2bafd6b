import type { OnStop, Platform } from '../../platform/platform.js';
import { startSealer } from './sealer.js';

/** These are not jobs, since a job dies with its tenant and an audit log does not. */
export function startAuditWork(platform: Platform, onStop: OnStop): void {
  onStop(startSealer(platform));
}
