import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { rows, type SystemTx, type Tx } from '../../../platform/database/scope.js';
import { AppError, found } from '../../../platform/errors.js';
import type { Keys } from '../../../platform/keys/keys.js';

export const ReferenceLibrary = z
  .object({ id: z.string(), name: z.string(), documents: z.int().describe('How many can be searched.') })
  .meta({ id: 'ReferenceLibrary' });

export const PublishedLibrary = z
  .object({ ...ReferenceLibrary.shape, chosenBy: z.int().describe('How many tenants search it.') })
  .meta({ id: 'PublishedLibrary' });

export const OfferedLibrary = z
  .object({ ...ReferenceLibrary.shape, chosen: z.boolean() })
  .meta({ id: 'OfferedLibrary' });

/** Row-level security decides what `chosenBy` counts: all tenants for the operator, and only itself for a tenant. */
export async function listLibraries({ db }: Pick<Tx, 'db'>, id?: string) {
  const libraries = await rows<z.infer<typeof PublishedLibrary>>(
    db,
    `select id, name,
       (select count(*) from documents where tenant_id = library.id and current_version_id is not null) as documents,
       (select count(*) from reference_choices where library_id = library.id) as chosen_by
     from tenants library where kind = 'reference' and id = coalesce(?, id) order by name`,
    [id ?? null],
  );
  return libraries.map((library) => ({ ...library, chosen: library.chosenBy > 0 }));
}

export async function getLibrary(tx: Pick<Tx, 'db'>, id: string) {
  return found((await listLibraries(tx, id))[0], 'reference library');
}

/** The one place where a request chooses the tenant that it works in, and it can only ever be a reference library. */
export async function inLibrary<T>(system: SystemTx, id: string, work: (tx: Tx) => Promise<T>): Promise<T> {
  const library = system.db('tenants').where({ id, kind: 'reference' }).forKeyShare();
  found(await library.first<unknown>('id'), 'reference library');
  return system.asTenant(id, work);
}

/** A reference library is a tenant without accounts, so it has its own keys, word statistics and index. */
export async function createLibrary(system: SystemTx, keys: Keys, name: string) {
  const id = randomUUID();
  await requireFreeName(system, id, name);
  // No hospital's slug can hold a colon.
  await system.db('tenants').insert({ id, name, kind: 'reference', slug: `reference:${id}` });
  await system.asTenant(id, keys.createFor);
  return getLibrary(system, id);
}

export async function renameLibrary(system: SystemTx, id: string, name: string) {
  await requireFreeName(system, id, name);
  await system.db('tenants').where({ id, kind: 'reference' }).update({ name });
  return getLibrary(system, id);
}

export async function deleteLibrary(system: SystemTx, id: string): Promise<void> {
  await getLibrary(system, id);
  await system.db('tenants').where({ id, kind: 'reference' }).delete();
}

export async function chooseLibrary(tx: Tx, libraryId: string, chosen: boolean) {
  await getLibrary(tx, libraryId);
  const choices = tx.db('referenceChoices');
  await (chosen ? choices.insert({ libraryId }).onConflict().ignore() : choices.where({ libraryId }).delete());
  return getLibrary(tx, libraryId);
}

// A citation tells libraries apart by name alone.
async function requireFreeName({ db }: SystemTx, id: string, name: string): Promise<void> {
  const taken = db('tenants').where({ kind: 'reference' }).whereNot({ id }).whereRaw('lower(name) = lower(?)', [name]);
  if (await taken.first<unknown>('id')) throw new AppError('CONFLICT', 'A reference library already has that name.');
}
