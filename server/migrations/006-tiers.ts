import type { Knex } from 'knex';
import { IS_SYSTEM, TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    alter table tenants
      add tier text not null default 'shared' check (tier in ('shared', 'dedicated', 'isolated')),
      add move_to text check (move_to in ('shared', 'dedicated', 'isolated')),
      add move_progress real not null default 0,
      add move_error text,
      add auto_promote boolean not null default true;

    -- An operator sees how large each library is, and nothing of what it says.
    create policy system on library_heads for select using (${IS_SYSTEM});

    -- Where in Qdrant a tenant's points for one model are. A row is made before anything there is.
    create table index_placements (
      ${TENANT_COLUMN},
      model text not null,
      dimensions int not null,
      -- The copy that answers searches, and the last change applied to it.
      serving jsonb,
      position bigint not null default 0,
      -- The copy being built. Each point in it is right, unless its document changed after this position.
      target jsonb,
      target_position bigint not null default 0,
      -- The replica that holds the write lock, and one that has asked to be next.
      writer uuid,
      next_writer uuid,
      next_writer_until timestamptz,
      reconciled_at timestamptz(3),
      drift jsonb,
      primary key (tenant_id, model)
    ) with (fillfactor = 50);
    ${tenantPolicy('index_placements', 'system')}
  `);
}
