import type { Me, Role } from '$lib/api/types';

const WITHIN_ADMIN: Role[] = ['clinician', 'curator', 'auditor', 'admin'];
const ROLES: Role[] = [...WITHIN_ADMIN, 'operator'];

/** The server lets nobody grant a role that they lack, or manage its holder, so the console offers neither. */
export const grantableBy = ({ roles }: Me) =>
  ROLES.filter((role) => roles.includes(role) || (roles.includes('admin') && WITHIN_ADMIN.includes(role)));
