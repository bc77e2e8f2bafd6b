import { z } from 'zod';
import { Permission, permissionsOf, Role } from '../../platform/access.js';
import { rows, type Tx } from '../../platform/database/scope.js';
import { found } from '../../platform/errors.js';

export const Me = z
  .object({
    id: z.string(),
    kind: z.enum(['person', 'api_key']),
    tenantId: z.string(),
    email: z.string(),
    name: z.string(),
    roles: z.array(Role),
    permissions: z.array(Permission),
    tenant: z.object({ slug: z.string(), name: z.string() }),
  })
  .meta({ id: 'Me' });
type Me = z.infer<typeof Me>;

export async function describeMe({ db }: Tx, userId: string): Promise<Me> {
  const [row] = await rows<Omit<Me, 'permissions'>>(
    db,
    `select u.id, u.kind, u.tenant_id, u.email, u.name, u.roles,
       json_build_object('slug', t.slug, 'name', t.name) as tenant
     from users u join tenants t on t.id = u.tenant_id where u.id = ?`,
    [userId],
  );
  const me = found(row, 'account');
  return { ...me, permissions: permissionsOf(me.roles) };
}
