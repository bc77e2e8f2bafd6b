import { z } from 'zod';
import type { Caller } from '../../platform/access.js';
import type { Tx } from '../../platform/database/scope.js';
import { found } from '../../platform/errors.js';
import { fetchPage, type PageQuery } from '../../platform/paging.js';
import { Timestamp } from '../../platform/validation.js';
import { IS_LIVING } from './sign-ins.js';

export const Device = z
  .object({
    id: z.string(),
    current: z.boolean().describe('Whether this request came from it.'),
    address: z.string().nullable().describe('Where it signed in from.'),
    userAgent: z.string().nullable(),
    createdAt: Timestamp,
  })
  .meta({ id: 'Device' });
type Device = z.input<typeof Device>;

function devices({ db }: Tx, { userId, signInId }: Caller) {
  const living = db('signIns as s')
    .join('tenants as t', 't.id', 's.tenantId')
    .where({ userId })
    .whereRaw(IS_LIVING)
    .select('s.id', 'address', 'userAgent', db.raw('s.id = ? as current', [signInId]))
    // A cursor holds milliseconds.
    .select(db.raw(`date_trunc('milliseconds', s.created_at) as created_at`));
  return db.from(living.as('devices'));
}

export function listDevices(tx: Tx, caller: Caller, page: PageQuery) {
  return fetchPage<Device>(devices(tx, caller), page, { by: { createdAt: 'time', id: 'uuid' }, descending: true });
}

export async function getDevice(tx: Tx, caller: Caller, id: string): Promise<Device> {
  return found(await devices(tx, caller).where({ id }).first<Device | undefined>(), 'device');
}
