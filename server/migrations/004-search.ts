import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    -- Writers lock this row until they commit, so log positions have no gaps and appear in order.
    create table library_heads (
      ${TENANT_COLUMN} primary key,
      position bigint not null default 0,
      passages int not null default 0
    ) with (fillfactor = 50);
    ${tenantPolicy('library_heads', 'reference')}

    -- Says only which document to read again. No foreign key: a deletion is a change too.
    create table library_changes (
      ${TENANT_COLUMN},
      position bigint not null,
      document_id uuid not null,
      primary key (tenant_id, position)
    );
    ${tenantPolicy('library_changes', 'reference')}

    create table published_versions (
      ${TENANT_COLUMN},
      version_id uuid primary key,
      document_id uuid not null,
      -- The model that has a vector for every passage, if any does.
      embedded_with text,
      foreign key (tenant_id, version_id) references versions (tenant_id, id) on delete cascade
    );
    create index on published_versions (tenant_id);
    ${tenantPolicy('published_versions', 'system')}

    -- A published passage as search sees it. Terms are hashes under the tenant's key.
    create table index_entries (
      ${TENANT_COLUMN},
      passage_id uuid primary key,
      version_id uuid not null,
      text_hash bytea not null,
      terms int[] not null,
      counts int[] not null,
      foreign key (tenant_id, passage_id) references passages (tenant_id, id) on delete cascade
    );
    create index on index_entries (version_id, passage_id);
    create index on index_entries (tenant_id, text_hash);
    ${tenantPolicy('index_entries', 'reference')}

    create table term_statistics (
      ${TENANT_COLUMN},
      term int not null,
      passages int not null,
      primary key (tenant_id, term)
    ) with (fillfactor = 70);
    ${tenantPolicy('term_statistics', 'reference')}

    create table vectors (
      ${TENANT_COLUMN},
      model text not null,
      text_hash bytea not null,
      -- Little-endian 32-bit floats, of unit length.
      vector bytea not null,
      primary key (tenant_id, model, text_hash)
    );
    ${tenantPolicy('vectors', 'reference')}
  `);
}
