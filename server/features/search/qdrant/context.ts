import type { Database, Scope } from '../../../platform/database/scope.js';
import type { Jobs } from '../../../platform/jobs/job.js';
import type { Keys } from '../../../platform/keys/keys.js';
import type { Log } from '../../../platform/logging.js';
import type { Metrics } from '../../../platform/metrics.js';
import type { Settings } from '../../../platform/settings.js';
import type { Cluster } from './cluster.js';
import type { IndexModel, Names } from './homes.js';
import type { WriteLock } from './write-lock.js';

/** Fills, moves and tidies one tenant's index: whatever makes it as PostgreSQL says it should be. */
export const UPKEEP_JOB = 'search.upkeep';

export interface QdrantNeeds {
  settings: Settings;
  database: Database;
  keys: Keys;
  jobs: Jobs;
  replicaId: string;
  metrics: Metrics;
  log: Log;
  /** The model to fill an index for, when a tenant has none in Qdrant yet. */
  modelOf(scope: Scope): Promise<IndexModel>;
}

export interface Qdrant extends QdrantNeeds {
  cluster: Cluster;
  names: Names;
  withLock: WriteLock;
  /** Has every tenant's index looked at soon, since what befell one may have befallen all. */
  suspectLoss(): void;
}
