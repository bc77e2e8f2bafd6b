import { SignJWT } from 'jose';

/** Leaves room for clocks that differ. */
const LIFETIME = '2 minutes';

type Claims = { tenantId: string; collection: string; access: 'r' | 'rw'; grants: string };

/** Opens one collection, and only while the collection `grants` lists the tenant. */
export function signToken(apiKey: string, { tenantId, collection, access, grants }: Claims): Promise<string> {
  return new SignJWT({
    access: [{ collection, access }],
    value_exists: { collection: grants, matches: [{ key: 'tenant', value: tenantId }] },
  })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setSubject(tenantId)
    .setExpirationTime(LIFETIME)
    .sign(Buffer.from(apiKey));
}
