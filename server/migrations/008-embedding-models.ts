import type { Knex } from 'knex';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    -- One model answers searches. During a change, a second one's index is built beside it.
    create table embedding_models (
      id text primary key,
      model jsonb not null,
      role text not null check (role in ('serving', 'building', 'retired'))
    );
    create unique index on embedding_models (role) where role <> 'retired';

    alter table published_versions
      alter embedded_with type text[] using array_remove(array[embedded_with], null),
      alter embedded_with set default '{}',
      alter embedded_with set not null;
  `);
}
