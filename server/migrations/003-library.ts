import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    create table collections (
      id uuid primary key default gen_random_uuid(),
      ${TENANT_COLUMN},
      name text not null,
      is_default boolean not null default false,
      unique (tenant_id, id)
    );
    create unique index on collections (tenant_id) where is_default;
    ${tenantPolicy('collections', 'reference')}

    create table documents (
      id uuid primary key default gen_random_uuid(),
      ${TENANT_COLUMN},
      collection_id uuid not null,
      external_id text,
      title text not null,
      -- False while the title is a stand-in that reading the file may improve on.
      title_given boolean not null,
      source_type text,
      specialty text,
      year int,
      tags text[] not null default '{}',
      -- The version that search finds, and the last one uploaded. They differ until indexing completes.
      current_version_id uuid,
      latest_version_id uuid not null,
      created_at timestamptz(3) not null default now(),
      unique (tenant_id, id),
      unique (tenant_id, external_id),
      foreign key (tenant_id, collection_id) references collections (tenant_id, id)
    );
    create index on documents (tenant_id, created_at, id);
    ${tenantPolicy('documents', 'reference')}

    -- Its file never changes, nor its passages once they are written.
    create table versions (
      id uuid primary key,
      ${TENANT_COLUMN},
      document_id uuid not null,
      file_name text,
      media_type text not null,
      bytes bigint not null,
      sha256 bytea not null,
      pages int,
      status text not null default 'pending' check (status in ('pending', 'running', 'completed', 'failed')),
      progress real not null default 0,
      error text,
      warnings text[] not null default '{}',
      passage_count int not null default 0,
      created_at timestamptz(3) not null default now(),
      unique (tenant_id, id),
      foreign key (tenant_id, document_id) references documents (tenant_id, id) on delete cascade
    );
    create index on versions (tenant_id, document_id);
    ${tenantPolicy('versions', 'reference')}

    create table file_parts (
      ${TENANT_COLUMN},
      version_id uuid not null,
      part int not null,
      content bytea not null,
      primary key (version_id, part),
      foreign key (tenant_id, version_id) references versions (tenant_id, id) on delete cascade
    );
    alter table file_parts alter content set storage external;
    ${tenantPolicy('file_parts', 'reference')}

    create table passages (
      id uuid primary key default gen_random_uuid(),
      ${TENANT_COLUMN},
      version_id uuid not null,
      position int not null,
      text text not null,
      -- The title and nearest headings: indexed in front of the text, but not shown.
      lead text not null,
      page int,
      section text,
      boxes jsonb not null,
      unique (tenant_id, id),
      unique (version_id, position),
      foreign key (tenant_id, version_id) references versions (tenant_id, id) on delete cascade
    );
    ${tenantPolicy('passages', 'reference')}
  `);
}
