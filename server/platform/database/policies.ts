import type { Knex } from 'knex';
import { StartupError } from '../errors.js';
import { rows } from './scope.js';

// Released migrations are built from these, so their meaning must never change.
export const CURRENT_TENANT = `nullif(current_setting('wardbook.tenant', true), '')::uuid`;
export const IS_SYSTEM = `current_setting('wardbook.system', true) = 'on'`;

/** A column that fills itself from the transaction's tenant. */
export const TENANT_COLUMN = `tenant_id uuid not null default ${CURRENT_TENANT} references tenants on delete cascade`;

export function forceRowSecurity(table: string): string {
  return `alter table ${table} enable row level security, force row level security;`;
}

/** The policy of a tenant table. `system` opens it to the system scope; `reference` lets all read reference libraries. */
export function tenantPolicy(table: string, also?: 'system' | 'reference'): string {
  const own = `tenant_id = ${CURRENT_TENANT}`;
  return [
    forceRowSecurity(table),
    `create policy tenant on ${table} using (${also === 'system' ? `${own} or ${IS_SYSTEM}` : own});`,
    also === 'reference'
      ? `create policy reference on ${table} for select using (tenant_id in (select id from tenants where kind = 'reference'));`
      : '',
  ].join('\n');
}

export async function refuseUnprotectedTables(db: Knex): Promise<void> {
  const open = await rows<{ name: string }>(
    db,
    `select c.relname as name from pg_class c
     where c.relnamespace = current_schema()::regnamespace and c.relkind in ('r', 'p')
       and (c.relname = 'tenants' or exists (select from pg_attribute where attrelid = c.oid and attname = 'tenant_id'))
       and not (c.relrowsecurity and c.relforcerowsecurity and exists (select from pg_policy where polrelid = c.oid))
     order by 1`,
  );
  if (open.length > 0) {
    const names = open.map(({ name }) => name).join(', ');
    throw new StartupError(`These tenant tables have no forced row-level security policy: ${names}.`);
  }
}
