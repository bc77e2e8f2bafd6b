import { z } from 'zod';

export const Role = z.enum(['clinician', 'curator', 'auditor', 'admin', 'operator']).meta({ id: 'Role' });
export type Role = z.infer<typeof Role>;

export const Permission = z
  .enum(['chat.use', 'library.read', 'library.write', 'audit.read', 'users.manage', 'tenants.manage'])
  .meta({ id: 'Permission' });
export type Permission = z.infer<typeof Permission>;

const GRANTS: Record<Role, Permission[]> = {
  clinician: ['chat.use', 'library.read'],
  curator: ['library.read', 'library.write'],
  auditor: ['audit.read'],
  admin: ['chat.use', 'library.read', 'library.write', 'audit.read', 'users.manage'],
  operator: ['tenants.manage'],
};

export function permissionsOf(roles: readonly Role[]): Permission[] {
  return [...new Set(roles.flatMap((role) => GRANTS[role]))];
}

/** Who is calling, as PostgreSQL had it when the call began. */
export interface Caller {
  /** An API key is its own account and its own sign-in: both ids are the key's. */
  kind: 'person' | 'api_key';
  userId: string;
  tenantId: string;
  signInId: string;
  /** False when activity was noted a moment ago, which spares most calls a write. */
  activityDue: boolean;
  roles: Role[];
  limits: { requestsPerMinute?: number; userRequestsPerMinute?: number };
}

export function may(caller: Caller, permission: Permission): boolean {
  return caller.roles.some((role) => GRANTS[role].includes(permission));
}
