import type { Knex } from 'knex';
import { CURRENT_TENANT, forceRowSecurity, tenantPolicy } from '../platform/database/policies.js';

// With no policy for them, updates and deletes reach no row, whatever has been granted.
const appendOnly = (table: string) => `
  ${forceRowSecurity(table)}
  create policy reading on ${table} for select using (tenant_id = ${CURRENT_TENANT});
  create policy appending on ${table} for insert with check (tenant_id = ${CURRENT_TENANT});`;

const prunableByOwner = (table: string) => `
  create policy pruning on ${table} for delete using (
    tenant_id = ${CURRENT_TENANT} and current_setting('wardbook.pruning', true) = 'on'
    and current_user = (select pg_get_userbyid(relowner) from pg_class where oid = '${table}'::regclass));`;

/** Like the records, none of these tables has a foreign key: the proof outlives its tenant. */
export async function up(db: Knex): Promise<void> {
  await db.raw(`
    create table audit_seals (
      tenant_id uuid not null default ${CURRENT_TENANT},
      seq bigint not null,
      record_id bigint not null,
      digest bytea not null,
      hash bytea not null,
      mac bytea not null,
      primary key (tenant_id, seq),
      unique (tenant_id, record_id)
    );
    ${appendOnly('audit_seals')}

    create table audit_checkpoints (
      tenant_id uuid not null default ${CURRENT_TENANT},
      kind text not null check (kind in ('sealed', 'pruned')),
      seq bigint not null,
      hash bytea not null,
      at timestamptz(3) not null,
      signature bytea not null,
      primary key (tenant_id, kind, seq)
    );
    ${appendOnly('audit_checkpoints')}

    -- Only tells the background work what is due. Nothing is proved by it.
    create table audit_chains (
      tenant_id uuid primary key default ${CURRENT_TENANT},
      sealed bigint not null,
      forwarded bigint not null default 0,
      forward_at timestamptz not null default now(),
      prune_at timestamptz not null default now() + interval '1 day'
    );
    ${tenantPolicy('audit_chains', 'system')}

    -- A row appears here when its record commits, so the order of ids does not matter to the sealer.
    create table audit_pending (
      tenant_id uuid not null,
      record_id bigint not null,
      since timestamptz not null default clock_timestamp(),
      primary key (tenant_id, record_id)
    );

    -- A trigger, so that a replica of the previous release has its records sealed too.
    create function queue_audit_record() returns trigger language plpgsql as $$
    begin
      insert into audit_pending (tenant_id, record_id) values (new.tenant_id, new.id);
      return null;
    end $$;
    create trigger queue after insert on audit_records
      for each row when (new.tenant_id = ${CURRENT_TENANT}) execute function queue_audit_record();

    alter table audit_records no force row level security;
    insert into audit_pending (tenant_id, record_id) select tenant_id, id from audit_records;
    ${forceRowSecurity('audit_records')}
    ${tenantPolicy('audit_pending', 'system')}

    ${['audit_records', 'audit_seals', 'audit_checkpoints'].map(prunableByOwner).join('')}

    -- A function, since only the schema's owner can replace one.
    create function audit_minimum_days() returns int language sql stable as 'select 2192';

    -- The only way to delete: the oldest records of the current tenant, up to a checkpoint that says so.
    create function prune_audit(through bigint) returns bigint language plpgsql security definer as $$
    declare
      tenant uuid := ${CURRENT_TENANT};
      removed bigint;
    begin
      if not exists (select from audit_checkpoints where tenant_id = tenant and kind = 'pruned' and seq = through)
        or not exists (select from audit_seals where tenant_id = tenant and seq = through)
        or exists (
          select from audit_seals seal join audit_records record on record.id = seal.record_id
          where seal.tenant_id = tenant and seal.seq <= through
            and record.at > now() - audit_minimum_days() * interval '24 hours')
      then
        raise insufficient_privilege using message = 'These audit records may not be pruned.';
      end if;
      perform set_config('wardbook.pruning', 'on', true);
      with unsealed as (delete from audit_seals where tenant_id = tenant and seq <= through returning record_id)
      delete from audit_records where tenant_id = tenant and id in (select record_id from unsealed)
        and at <= now() - audit_minimum_days() * interval '24 hours';
      get diagnostics removed = row_count;
      delete from audit_checkpoints where tenant_id = tenant and seq <= through and (kind, seq) <> ('pruned', through);
      perform set_config('wardbook.pruning', '', true);
      return removed;
    end $$;

    -- Otherwise a caller's temporary tables would stand in for the real ones.
    do $$ begin
      execute format('alter function prune_audit set search_path = %I, pg_temp', current_schema());
      execute format('alter function queue_audit_record set search_path = %I, pg_temp', current_schema());
    end $$;
  `);
}
