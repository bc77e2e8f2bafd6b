import { z } from 'zod';
import type { Bus } from '../../platform/bus.js';
import type { Tx } from '../../platform/database/scope.js';
import { broadcast } from '../../platform/socket/broadcast.js';
import { type ServerEvent, serverEvent } from '../../platform/socket/event.js';
import { IndexingStatus } from './schemas.js';

export const progressEvent = serverEvent(
  'library.progress',
  z.object({ documentId: z.string(), indexingStatus: IndexingStatus, progress: z.number() }),
);
export const removedEvent = serverEvent('library.removed', z.object({ documentId: z.string() }));

export const libraryServerEvents = [progressEvent, removedEvent];

export function tellCurators<Payload extends z.ZodType>(
  tx: Tx,
  bus: Bus,
  event: ServerEvent<Payload>,
  payload: z.input<Payload>,
): void {
  tx.afterCommit(() => broadcast(bus, { tenantId: tx.tenantId, permission: 'library.write' }, event, payload));
}
