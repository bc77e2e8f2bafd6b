import type { Knex } from 'knex';
import { TENANT_COLUMN, tenantPolicy } from '../platform/database/policies.js';

export async function up(db: Knex): Promise<void> {
  await db.raw(`
    -- The reference libraries that a hospital searches beside its own.
    create table reference_choices (
      ${TENANT_COLUMN},
      library_id uuid not null references tenants on delete cascade,
      primary key (tenant_id, library_id)
    );
    create index on reference_choices (library_id);
    ${tenantPolicy('reference_choices', 'system')}
  `);
}
