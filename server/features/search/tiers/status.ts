import { rows, type SystemTx } from '../../../platform/database/scope.js';
import type { Qdrant } from '../qdrant/context.js';
import { countShards, whyNoDedicated } from './capacity.js';
import type { IndexStatus } from './schemas.js';

/** Keywords, payload, their indexes and the graph, for a passage of the usual length. */
const BYTES_BESIDE_THE_VECTOR = 2000;

type Counts = { tenants: number; points: number; numbers: number; filling: number; moving: number };

/** From PostgreSQL and the last health check, so that it answers at once, and also while Qdrant does not. */
export async function readStatus({ cluster, settings }: Qdrant, tx: SystemTx) {
  const { server, problem, peers } = cluster.state();
  const [counts] = await rows<Counts>(
    tx.db,
    `with placed as (
       select tenant_id, dimensions, serving, coalesce(passages, 0)::bigint as passages
       from index_placements left join library_heads using (tenant_id))
     select count(distinct tenant_id) as tenants, coalesce(sum(passages), 0)::bigint as points,
       coalesce(sum(passages * dimensions), 0)::bigint as numbers,
       (select count(*) from library_heads head where passages > 0
          and not exists (select from placed where tenant_id = head.tenant_id and serving is not null)) as filling,
       (select count(*) from tenants where move_to is not null) as moving
     from placed where serving ->> 'tier' = 'shared'`,
  );
  const { tenants = 0, points = 0, numbers = 0, filling = 0, moving = 0 } = counts ?? {};
  const shards = await countShards(tx);
  const warnAtPoints = settings.QDRANT_FALLBACK_WARN_POINTS;
  const bytes = numbers * (settings.QDRANT_QUANTIZATION === 'int8' ? 5 : 4) + points * BYTES_BESIDE_THE_VECTOR;
  const warning = `The shared tier holds ${points} points in one shard, which must fit on one peer. Move its largest tenants to another tier.`;
  const unclustered = server?.clustered === false;

  return {
    backend: 'qdrant',
    reachable: server !== null,
    problem,
    version: server?.version ?? null,
    clusterMode: server?.clustered ?? null,
    access: server?.access ?? null,
    peers,
    dedicatedUnavailable: whyNoDedicated(settings, shards, server?.clustered),
    fallback: { tenants, points, bytes, warnAtPoints, warning: points >= warnAtPoints ? warning : null },
    shards: unclustered ? null : { count: shards, limit: settings.QDRANT_MAX_SHARDS },
    promoteAtPoints: (!unclustered && settings.QDRANT_PROMOTE_POINTS) || null,
    filling,
    moving,
  } satisfies IndexStatus;
}
