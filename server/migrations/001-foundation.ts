import type { Knex } from 'knex';
import {
  CURRENT_TENANT,
  forceRowSecurity,
  IS_SYSTEM,
  TENANT_COLUMN,
  tenantPolicy,
} from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    create table installation (
      id uuid primary key default gen_random_uuid(),
      single boolean not null default true unique check (single),
      -- Wrapped by the master key, so it also proves that key at each start.
      wrapped_secret bytea not null
    );

    -- A reference library is a tenant without accounts, whose documents every hospital may read.
    create table tenants (
      id uuid primary key default gen_random_uuid(),
      kind text not null default 'hospital' check (kind in ('hospital', 'reference')),
      slug text not null unique,
      name text not null,
      status text not null default 'active' check (status in ('active', 'suspended')),
      limits jsonb not null default '{}',
      created_at timestamptz(3) not null default now()
    );
    ${forceRowSecurity('tenants')}
    create policy tenant on tenants using (id = ${CURRENT_TENANT} or ${IS_SYSTEM});
    create policy reference on tenants for select using (kind = 'reference');
    create index on tenants (id) where kind = 'reference';

    create table tenant_keys (
      id uuid primary key,
      ${TENANT_COLUMN},
      purpose text not null check (purpose in ('text', 'terms')),
      wrapped bytea not null,
      created_at timestamptz not null default now()
    );
    create index on tenant_keys (tenant_id);
    ${tenantPolicy('tenant_keys', 'reference')}

    create table token_usage (
      ${TENANT_COLUMN},
      month date not null,
      tokens bigint not null,
      primary key (tenant_id, month)
    );
    ${tenantPolicy('token_usage')}

    -- No foreign keys: a record outlives the tenant, account and subject that it names.
    create table audit_records (
      id bigint generated always as identity primary key,
      tenant_id uuid not null default ${CURRENT_TENANT},
      at timestamptz(3) not null default clock_timestamp(),
      action text not null,
      outcome text not null check (outcome in ('success', 'denied', 'failed')),
      actor_id uuid,
      actor_roles text[] not null,
      target_id text,
      address text,
      trace_id text not null,
      details jsonb not null
    );
    create index on audit_records (tenant_id, id);
    create index on audit_records (tenant_id, trace_id);
    ${forceRowSecurity('audit_records')}
    create policy reading on audit_records for select using (tenant_id = ${CURRENT_TENANT});
    create policy appending on audit_records for insert with check (tenant_id = ${CURRENT_TENANT});

    create table replicas (id uuid primary key, seen_at timestamptz not null default now());

    create table jobs (
      id bigint generated always as identity primary key,
      ${TENANT_COLUMN},
      kind text not null,
      subject text not null,
      -- Null while the job waits.
      replica_id uuid,
      attempts int not null default 0,
      run_at timestamptz not null default now(),
      trace_id text not null
    );
    create index on jobs (kind, tenant_id, id) where replica_id is null;
    create index on jobs (tenant_id, kind, subject);
    create index on jobs (replica_id) where replica_id is not null;
    ${tenantPolicy('jobs', 'system')}

    create table schedules (kind text primary key, last_at timestamptz not null);
  `);
}
