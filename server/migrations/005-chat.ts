import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

// Titles, contexts and bodies are ciphertext under the tenant's key.
export async function up(db: Knex): Promise<void> {
  await db.raw(`
    create table conversations (
      id uuid primary key,
      ${TENANT_COLUMN},
      user_id uuid not null,
      mode text not null,
      -- Null until the first question.
      title bytea,
      context bytea,
      created_at timestamptz(3) not null default now(),
      updated_at timestamptz(3) not null default now(),
      unique (tenant_id, id),
      foreign key (tenant_id, user_id) references users (tenant_id, id) on delete cascade
    );
    create index on conversations (tenant_id, user_id, updated_at, id);
    ${tenantPolicy('conversations')}

    create table messages (
      id uuid primary key,
      ${TENANT_COLUMN},
      conversation_id uuid not null,
      parent_id uuid,
      position int not null,
      role text not null check (role in ('user', 'assistant')),
      status text not null check (status in ('streaming', 'complete', 'interrupted')),
      body bytea not null,
      -- The rest is for answers.
      client_key bytea,
      replica_id uuid,
      stop_requested boolean not null default false,
      shown_version_ids uuid[] not null default '{}',
      created_at timestamptz(3) not null default now(),
      unique (tenant_id, id),
      unique (conversation_id, position),
      unique (conversation_id, client_key),
      foreign key (tenant_id, conversation_id) references conversations (tenant_id, id) on delete cascade,
      foreign key (tenant_id, parent_id) references messages (tenant_id, id) on delete cascade
    );
    create index on messages (tenant_id, parent_id);
    ${tenantPolicy('messages')}
  `);
}
