import { rows, type SystemTx } from '../../../platform/database/scope.js';
import { repeat } from '../../../platform/repeat.js';
import { IndexUnavailable } from '../backend.js';
import { applyStorageSettings, listCollections } from '../qdrant/collections.js';
import { type Qdrant, UPKEEP_JOB } from '../qdrant/context.js';
import { countShards, lockShards } from './capacity.js';
import { readStatus } from './status.js';

const SURVEY_MS = 2000;
/** Each loss that a round of all tenants finds would start another at once. */
const ROUND_MS_PER_TENANT = 200;

/** Finds the work that nobody asks for: indexes to fill after a loss, and tenants that have outgrown the fallback. */
export function startSurveys(qdrant: Qdrant, suspicion: { raised: boolean }): () => Promise<void> {
  const { cluster, database, jobs, names, metrics, settings, log } = qdrant;
  const gauges = {
    peers: metrics.gauge('qdrant_peers_up', 'Addresses of Qdrant that answer'),
    fallback: metrics.gauge('index_fallback_points', 'Points in the shard that shared tenants share'),
    shards: metrics.gauge('index_shards', 'Shards of the shared collection'),
    moving: metrics.gauge('index_tenants_moving', 'Tenants on their way to another tier'),
    filling: metrics.gauge('index_tenants_filling', 'Tenants whose index is being filled'),
  };
  let warned = false;
  let nextRoundAt = 0;

  async function measure(): Promise<void> {
    const { peers, fallback, shards, moving, filling } = await database.system((tx) => readStatus(qdrant, tx));
    gauges.peers.set(peers.filter(({ problem }) => !problem).length);
    gauges.fallback.set(fallback.points);
    gauges.shards.set(shards?.count ?? 0);
    gauges.moving.set(moving);
    gauges.filling.set(filling);
    if (fallback.warning && !warned) log.warn(fallback.warning);
    warned = fallback.warning !== null;
  }

  async function askForUpkeep(tx: SystemTx, tenantIds: string[]): Promise<void> {
    for (const id of tenantIds) await tx.asTenant(id, (tenantTx) => jobs.enqueue(tenantTx, UPKEEP_JOB, ['']));
  }

  async function lookForLosses(): Promise<void> {
    const serving = await database.system(({ db }) =>
      rows<{ name: string }>(
        db,
        `select distinct serving ->> 'collection' as name from index_placements where serving is not null`,
      ),
    );
    const present = new Set(await listCollections(cluster, names.prefix));
    if (serving.some(({ name }) => !present.has(name))) suspicion.raised = true;
    if (!suspicion.raised || Date.now() < nextRoundAt) return;
    suspicion.raised = false;
    try {
      await database.system(async (tx) => {
        const tenantIds = await tx.db('tenants').orderBy('id').pluck<string[]>('id');
        await askForUpkeep(tx, tenantIds);
        nextRoundAt = Date.now() + tenantIds.length * ROUND_MS_PER_TENANT;
      });
      for (const name of present) await applyStorageSettings(qdrant, name);
    } catch (error) {
      suspicion.raised = true;
      throw error;
    }
  }

  async function promote(tx: SystemTx): Promise<void> {
    const outgrown = `select id from tenants join library_heads on tenant_id = id
      where tier = 'shared' and move_to is null and auto_promote and passages > :threshold`;
    const threshold = settings.QDRANT_PROMOTE_POINTS;
    if ((await rows(tx.db, `${outgrown} limit 1`, { threshold })).length === 0) return;
    await lockShards(tx);
    const promoted = await rows<{ id: string }>(
      tx.db,
      `update tenants set move_to = 'dedicated', move_progress = 0, move_error = null
       where id in (${outgrown} order by passages desc limit :room for no key update of tenants skip locked) returning id`,
      { threshold, room: Math.max(settings.QDRANT_MAX_SHARDS - (await countShards(tx)), 0) },
    );
    for (const { id } of promoted) log.info({ tenantId: id }, 'A tenant has outgrown the shared tier, and is promoted');
    await askForUpkeep(
      tx,
      promoted.map(({ id }) => id),
    );
  }

  return repeat('Surveying the index', SURVEY_MS, log, async () => {
    await measure();
    const { server } = cluster.state();
    if (server?.clustered && settings.QDRANT_PROMOTE_POINTS > 0) await database.system(promote);
    await lookForLosses().catch((error: unknown) => {
      if (!(error instanceof IndexUnavailable)) throw error;
    });
  });
}
