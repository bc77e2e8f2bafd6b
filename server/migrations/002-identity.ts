import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

// Foreign keys include the tenant, because PostgreSQL checks them without row-level security.
export async function up(db: Knex): Promise<void> {
  await db.raw(`
    create table users (
      id uuid primary key default gen_random_uuid(),
      ${TENANT_COLUMN},
      email text not null,
      name text not null,
      roles text[] not null,
      password_hash text,
      disabled boolean not null default false,
      last_sign_in_at timestamptz,
      created_at timestamptz(3) not null default now(),
      unique (tenant_id, id),
      unique (email, tenant_id)
    );
    ${tenantPolicy('users', 'system')}

    create table invitations (
      user_id uuid primary key,
      ${TENANT_COLUMN},
      token_hash bytea not null unique,
      expires_at timestamptz not null,
      foreign key (tenant_id, user_id) references users (tenant_id, id) on delete cascade
    );
    ${tenantPolicy('invitations', 'system')}

    -- One row a device, and the family of its refresh tokens.
    create table sign_ins (
      id uuid primary key default gen_random_uuid(),
      ${TENANT_COLUMN},
      user_id uuid not null,
      created_at timestamptz not null default now(),
      expires_at timestamptz not null,
      revoked_at timestamptz,
      unique (tenant_id, id),
      foreign key (tenant_id, user_id) references users (tenant_id, id) on delete cascade
    );
    create index on sign_ins (tenant_id, user_id);
    ${tenantPolicy('sign_ins')}

    create table refresh_tokens (
      token_hash bytea primary key,
      ${TENANT_COLUMN},
      sign_in_id uuid not null,
      used_at timestamptz,
      foreign key (tenant_id, sign_in_id) references sign_ins (tenant_id, id) on delete cascade
    );
    create index on refresh_tokens (tenant_id, sign_in_id);
    ${tenantPolicy('refresh_tokens', 'system')}
  `);
}
