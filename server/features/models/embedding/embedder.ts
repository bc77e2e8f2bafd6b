import { setTimeout as sleep } from 'node:timers/promises';
import { AppError, messageOf } from '../../../platform/errors.js';
import type { Log } from '../../../platform/logging.js';
import type { Metrics } from '../../../platform/metrics.js';
import { INDEXING_THREADS, LANES, openLanes, QUESTION_THREADS, type Lane, type Lanes } from './lanes.js';
import { folderState, obtainModel } from './model-files.js';
import { type EmbeddingModel, modelFolder } from './model.js';

const FOLDER_CHECK_MS = 1000;
const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 10 * 60_000;
/** Far more than fills the window. It bounds the tokenizer's work on a very long question. */
const MAX_CHARACTERS = 8000;

export type EmbedderStatus = {
  /** 'loading' covers the first attempt only. Later ones leave the state 'unavailable' until one succeeds. */
  state: 'loading' | 'ready' | 'unavailable';
  /** From 0 to 1 while a download runs. */
  progress: number | null;
  reason: string | null;
};

export type Embedder = ReturnType<typeof createEmbedder>;

type Needs = {
  modelsDir: string;
  /** A hub or a mirror of it; 'off' forbids downloads. */
  hubUrl: string;
  log: Log;
  metrics: Metrics;
};

/** Gives the function that makes an embedder for a model. During a change of model there are two, with one set of metrics. */
export function createEmbedders({ metrics, ...needs }: Needs): (model: EmbeddingModel) => Embedder {
  const seconds = metrics.histogram('embedding_seconds', 'Time to embed one text, queueing included', ['lane']);
  const threads = metrics.gauge('embedding_threads', 'Threads that hold an embedding model', ['lane']);
  const made: Embedder[] = [];
  const threadsOf = (lane: Lane) => made.reduce((sum, embedder) => sum + embedder.threads(lane), 0);
  Object.assign(threads, { collect: () => LANES.forEach((lane) => threads.set({ lane }, threadsOf(lane))) });
  return (model) => {
    const embedder = createEmbedder(model, needs, (lane) => seconds.startTimer({ lane }));
    made.push(embedder);
    return embedder;
  };
}

function createEmbedder(
  model: EmbeddingModel,
  { modelsDir, hubUrl, log }: Omit<Needs, 'metrics'>,
  startTimer: (lane: Lane) => () => void,
) {
  const folder = modelFolder(modelsDir, model);
  const closing = new AbortController();
  let status: EmbedderStatus = { state: 'loading', progress: null, reason: null };
  let lanes: Lanes | null = null;
  let loading: Promise<void> | null = null;

  function onProgress(progress: number): void {
    if (Math.floor(progress * 10) !== Math.floor((status.progress ?? -1) * 10)) {
      log.info({ model: model.id }, `Downloading the embedding model: ${Math.floor(progress * 100)}%`);
    }
    status = { ...status, progress };
  }

  async function load(): Promise<Lanes> {
    const source = { folder, hubUrl: hubUrl === 'off' ? null : hubUrl, signal: closing.signal, onProgress };
    await obtainModel(model, source);
    closing.signal.throwIfAborted();
    const opened = openLanes(model, folder, (error) => log.error({ err: error }, 'An embedding thread failed'));
    try {
      await Promise.all(Array.from({ length: QUESTION_THREADS }, () => opened.run('question', 'Are you ready?')));
      return opened;
    } catch (error) {
      await opened.close();
      throw new Error(`The model does not run: ${messageOf(error)}`, { cause: error });
    }
  }

  async function keepTrying(): Promise<void> {
    for (let wait = FIRST_RETRY_MS; !lanes && !closing.signal.aborted; wait = Math.min(wait * 2, LONGEST_RETRY_MS)) {
      const tried = await folderState(model, folder);
      try {
        lanes = await load();
        status = { state: 'ready', progress: null, reason: null };
        log.info({ model: model.id }, 'The embedding model is ready');
      } catch (error) {
        if (closing.signal.aborted) return;
        const reason = messageOf(error);
        if (reason !== status.reason)
          log.warn({ model: model.id, reason, folder }, 'The embedding model is not available');
        status = { state: 'unavailable', progress: null, reason };
      }
      if (!lanes) await untilFolderChanges(model, folder, tried, wait, closing.signal);
    }
  }

  async function embed(lane: Lane, text: string): Promise<Float32Array> {
    if (!lanes || closing.signal.aborted) throw new AppError('UNAVAILABLE', 'The embedding model is not loaded.');
    const done = startTimer(lane);
    return lanes.run(lane, text.slice(0, MAX_CHARACTERS)).finally(done);
  }

  /** Keeps few texts queued, so that callers take turns and an abort takes effect at once. */
  async function embedInTurns(lane: Lane, texts: string[], atOnce: number, signal?: AbortSignal) {
    const vectors: Float32Array[] = [];
    const waiting = texts.entries();
    const takeTexts = async () => {
      for (const [at, text] of waiting) {
        signal?.throwIfAborted();
        vectors[at] = await embed(lane, text);
      }
    };
    await Promise.all(Array.from({ length: atOnce }, takeTexts));
    return vectors;
  }

  return {
    modelId: model.id,
    dimensions: model.dimensions,
    start(): void {
      loading ??= keepTrying().catch((error: unknown) => log.error({ err: error }, 'Loading the embedder failed'));
    },
    status: (): EmbedderStatus => status,
    /** Resolves when the state is no longer 'loading'. */
    async loaded(signal?: AbortSignal): Promise<void> {
      while (status.state === 'loading' && !closing.signal.aborted) await sleep(50, null, { signal });
    },
    threads: (lane: Lane) => lanes?.threads(lane) ?? 0,
    /** `maxTokens` counts the two marker tokens. The folder holds tokenizer.json and tokenizer_config.json. */
    window: () => ({ maxTokens: model.maxTokens, tokenizerDir: lanes ? folder : null }),
    /** Vectors have unit length, so their dot product is the cosine. These three throw unless the state is 'ready'. */
    embedQuestion: (text: string) => embed('question', text),
    /** For a few short texts that somebody is waiting on. */
    embedTexts: (texts: string[], signal?: AbortSignal) => embedInTurns('question', texts, QUESTION_THREADS, signal),
    embedPassages: (texts: string[], signal?: AbortSignal) =>
      embedInTurns('indexing', texts, INDEXING_THREADS + 1, signal),
    async close(): Promise<void> {
      closing.abort();
      await loading;
      await lanes?.close();
    },
  };
}

/** Polls, because file events do not cross network and container mounts. */
async function untilFolderChanges(
  model: EmbeddingModel,
  folder: string,
  tried: string,
  longestMs: number,
  signal: AbortSignal,
) {
  for (let waited = 0; waited < longestMs && !signal.aborted; waited += FOLDER_CHECK_MS) {
    await sleep(FOLDER_CHECK_MS, null, { signal, ref: false }).catch(() => null);
    if ((await folderState(model, folder)) !== tried) return;
  }
}
