import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    -- An API key has a row here too, under the same id, which holds its name and roles and owns its conversations.
    alter table users add column kind text not null default 'person' check (kind in ('person', 'api_key'));

    create table api_keys (
      id uuid primary key,
      ${TENANT_COLUMN},
      token_hash bytea not null unique,
      ending text not null,
      created_by uuid not null,
      expires_at timestamptz not null,
      revoked_at timestamptz,
      last_used_at timestamptz,
      foreign key (tenant_id, id) references users (tenant_id, id) on delete cascade,
      foreign key (tenant_id, created_by) references users (tenant_id, id)
    );
    create index on api_keys (tenant_id, created_by);
    ${tenantPolicy('api_keys', 'system')}

    alter table sign_ins
      add column address text,
      add column user_agent text,
      add column last_active_at timestamptz not null default now();

    alter table tenants add column idle_minutes int not null default 30 check (idle_minutes > 0);
  `);
}
