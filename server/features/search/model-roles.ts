import { takeTurn, rows, type SystemTx, type Tx } from '../../platform/database/scope.js';
import type { Jobs } from '../../platform/jobs/job.js';
import type { EmbeddingModel } from '../models/index.js';
import { CATCH_UP_JOB, notEmbedded } from './catch-up.js';

export const RETIRE_JOB = 'search.retire-model';
/** Long enough for every replica to have stopped using a model. */
export const RETIRE_AFTER_MS = 10_000;

export type ModelRole = { id: string; role: 'serving' | 'building' | 'retired'; model: EmbeddingModel };

export function modelRoles({ db }: Pick<Tx, 'db'>): Promise<ModelRole[]> {
  return rows<ModelRole>(db, 'select id, role, model from embedding_models');
}

export async function servingModel({ db }: Pick<Tx, 'db'>): Promise<EmbeddingModel> {
  return (await db('embeddingModels').where({ role: 'serving' }).first<ModelRole>('model')).model;
}

/** The first model serves at once, and any later one is built first. Wanting the serving one again cancels that. */
export async function wantModel(tx: SystemTx, jobs: Jobs, model: EmbeddingModel): Promise<void> {
  const { serving, building } = await lockRoles(tx);
  if (building && building !== model.id) await retire(tx, jobs, building);
  if (serving === model.id) return;
  await tx
    .db('embeddingModels')
    .insert({ id: model.id, model, role: serving ? 'building' : 'serving' })
    .onConflict('id')
    .merge();
}

/** Switches the whole installation in one step, once every tenant has its vectors and its index. */
export async function switchIfBuilt(tx: SystemTx, jobs: Jobs, id: string): Promise<void> {
  const { serving, building } = await lockRoles(tx);
  if (!serving || building !== id) return;
  if (await notEmbedded(tx, id).first<unknown>('versionId')) return;
  if (await tx.db('jobs').where({ kind: CATCH_UP_JOB, subject: id }).first<unknown>('id')) return;
  await retire(tx, jobs, serving);
  await tx.db('embeddingModels').where({ id }).update({ role: 'serving' });
}

async function lockRoles(tx: SystemTx): Promise<Partial<Record<ModelRole['role'], string>>> {
  await takeTurn(tx.db, 'embedding-models');
  return Object.fromEntries((await modelRoles(tx)).map(({ role, id }) => [role, id]));
}

async function retire(tx: SystemTx, jobs: Jobs, id: string): Promise<void> {
  await tx.db('embeddingModels').where({ id }).update({ role: 'retired' });
  for (const tenantId of await tx.db('tenants').orderBy('id').pluck<string[]>('id')) {
    await tx.asTenant(tenantId, (tenantTx) => jobs.enqueue(tenantTx, RETIRE_JOB, [id], RETIRE_AFTER_MS));
  }
}
