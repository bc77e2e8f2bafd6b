import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import type { EmbeddingModel } from './model.js';

/** Each thread holds its own copy of the model, so a large machine does not get one for every core. */
export const INDEXING_THREADS = Math.min(availableParallelism(), 8);
/** Always running: a pool that grows hands the question to the new thread, which must first load the model. */
export const QUESTION_THREADS = Math.min(availableParallelism(), 4);
const IDLE_EXIT_MS = 10_000;

export const LANES = ['question', 'indexing'] as const;
export type Lane = (typeof LANES)[number];
export type Lanes = {
  run(lane: Lane, text: string): Promise<Float32Array>;
  threads(lane: Lane): number;
  close(): Promise<void>;
};

/** Two sets of threads, so that a question never queues behind a passage. */
export function openLanes(model: EmbeddingModel, folder: string, onError: (error: unknown) => void): Lanes {
  // The native library reads the real environment, which only the main thread can change.
  process.env.ORT_DISABLE_TELEMETRY = '1';

  const filename = new URL('./worker.js', import.meta.url).href;
  const pool = (lane: Lane, minThreads: number, maxThreads: number) =>
    new Piscina({ filename, workerData: { model, folder, lane }, minThreads, maxThreads, idleTimeout: IDLE_EXIT_MS });
  const pools = {
    question: pool('question', QUESTION_THREADS, QUESTION_THREADS),
    indexing: pool('indexing', 0, INDEXING_THREADS),
  };
  for (const pool of Object.values(pools)) pool.on('error', onError);

  return {
    run: (lane, text) => pools[lane].run(text) as Promise<Float32Array>,
    threads: (lane) => pools[lane].threads.length,
    async close() {
      // Stopping a thread inside the native library can abort the process, so running work ends first.
      await Promise.all(Object.values(pools).map((pool) => pool.close({ force: true })));
    },
  };
}
