import { z } from 'zod';
import { Timestamp } from '../../../platform/validation.js';

export const IndexStatus = z
  .object({
    backend: z.enum(['embedded', 'qdrant']),
    reachable: z.boolean().describe('Whether the index can be used. The embedded one always can.'),
    problem: z.string().nullable().describe('Why it cannot.'),
    version: z.string().nullable(),
    clusterMode: z.boolean().nullable().describe('Null while it is not known, and for the embedded index.'),
    access: z.enum(['open', 'api_key', 'jwt']).nullable().describe("What tenants' requests to Qdrant carry."),
    peers: z
      .array(z.object({ url: z.string(), problem: z.string().nullable() }))
      .describe('Each address in `WARDBOOK_QDRANT_URL`.'),
    dedicatedUnavailable: z.string().nullable().describe('Why no tenant can be given a shard of its own just now.'),
    fallback: z
      .object({
        tenants: z.int(),
        points: z.int(),
        bytes: z.int().describe('An estimate of one copy, from the number of points.'),
        warnAtPoints: z.int(),
        warning: z.string().nullable(),
      })
      .nullable()
      .describe('The one shard that holds every `shared` tenant. Null for the embedded index.'),
    shards: z.object({ count: z.int(), limit: z.int() }).nullable().describe('In the shared collection.'),
    promoteAtPoints: z.int().nullable().describe('A shared tenant with more gets its own shard. Null: never.'),
    filling: z.int().describe('Tenants whose index is being filled, and who are searched by keyword until it is.'),
    moving: z.int().describe('Tenants on their way to another tier.'),
  })
  .meta({ id: 'IndexStatus' });
export type IndexStatus = z.infer<typeof IndexStatus>;

export const Drift = z.object({ missing: z.int(), extra: z.int(), altered: z.int() });
export type Drift = z.infer<typeof Drift>;

export const Reconciliation = z
  .object({
    running: z.boolean().describe('Queued or under way.'),
    last: Drift.extend({ at: Timestamp }).nullable().describe('The points that the last finished run mended.'),
  })
  .meta({ id: 'Reconciliation' });
export type Reconciliation = z.input<typeof Reconciliation>;
