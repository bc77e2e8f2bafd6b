import { setTimeout as sleep } from 'node:timers/promises';
import { AppError, messageOf } from '../../../platform/errors.js';
import type { Log } from '../../../platform/logging.js';
import type { Metrics } from '../../../platform/metrics.js';
import { INDEXING_THREADS, LANES, openLanes, QUESTION_THREADS, type Lane, type Lanes } from './lanes.js';
import { folderState, obtainModel } from './model-files.js';
import { EMBEDDING_MODEL, modelFolder } from './model.js';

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

export function createEmbedder({ modelsDir, hubUrl, log, metrics }: Needs) {
  const folder = modelFolder(modelsDir, EMBEDDING_MODEL);
  const closing = new AbortController();
  const listeners: (() => void)[] = [];
  let status: EmbedderStatus = { state: 'loading', progress: null, reason: null };
  let lanes: Lanes | null = null;
  let loading: Promise<void> | null = null;

  const seconds = metrics.histogram('embedding_seconds', 'Time to embed one text, queueing included', ['lane']);
  const threads = metrics.gauge('embedding_threads', 'Threads that hold the embedding model', ['lane']);
  Object.assign(threads, { collect: () => LANES.forEach((lane) => threads.set({ lane }, lanes?.threads(lane) ?? 0)) });

  function onProgress(progress: number): void {
    if (Math.floor(progress * 10) !== Math.floor((status.progress ?? -1) * 10)) {
      log.info({ model: EMBEDDING_MODEL.id }, `Downloading the embedding model: ${Math.floor(progress * 100)}%`);
    }
    status = { ...status, progress };
  }

  async function load(): Promise<Lanes> {
    const source = { folder, hubUrl: hubUrl === 'off' ? null : hubUrl, signal: closing.signal, onProgress };
    await obtainModel(EMBEDDING_MODEL, source);
    closing.signal.throwIfAborted();
    const opened = openLanes(folder, (error) => log.error({ err: error }, 'An embedding thread failed'));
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
      const tried = await folderState(EMBEDDING_MODEL, folder);
      try {
        lanes = await load();
        status = { state: 'ready', progress: null, reason: null };
        log.info({ model: EMBEDDING_MODEL.id }, 'The embedding model is ready');
      } catch (error) {
        if (closing.signal.aborted) return;
        const reason = messageOf(error);
        if (reason !== status.reason) log.warn({ reason, folder }, 'No embedding model: searching by keyword only');
        status = { state: 'unavailable', progress: null, reason };
      }
      if (!lanes) await untilFolderChanges(folder, tried, wait, closing.signal);
    }
    if (!closing.signal.aborted) for (const listener of listeners.splice(0)) listener();
  }

  async function embed(lane: Lane, text: string): Promise<Float32Array> {
    if (!lanes || closing.signal.aborted) throw new AppError('UNAVAILABLE', 'The embedding model is not loaded.');
    const done = seconds.startTimer({ lane });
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
    modelId: EMBEDDING_MODEL.id,
    dimensions: EMBEDDING_MODEL.dimensions,
    start(): void {
      loading ??= keepTrying().catch((error: unknown) => log.error({ err: error }, 'Loading the embedder failed'));
    },
    status: (): EmbedderStatus => status,
    /** Resolves when the state is no longer 'loading'. */
    async loaded(signal?: AbortSignal): Promise<void> {
      while (status.state === 'loading' && !closing.signal.aborted) await sleep(50, null, { signal });
    },
    /** Calls the listener once: when the model becomes ready, or now if it is. */
    onReady(listener: () => void): void {
      if (lanes) listener();
      else listeners.push(listener);
    },
    /** `maxTokens` counts the two marker tokens. The folder holds tokenizer.json and tokenizer_config.json. */
    window: () => ({ maxTokens: EMBEDDING_MODEL.maxTokens, tokenizerDir: lanes ? folder : null }),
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
async function untilFolderChanges(folder: string, tried: string, longestMs: number, signal: AbortSignal) {
  for (let waited = 0; waited < longestMs && !signal.aborted; waited += FOLDER_CHECK_MS) {
    await sleep(FOLDER_CHECK_MS, null, { signal, ref: false }).catch(() => null);
    if ((await folderState(EMBEDDING_MODEL, folder)) !== tried) return;
  }
}
