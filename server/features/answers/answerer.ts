import type { Scope } from '../../platform/database/scope.js';
import type { Log } from '../../platform/logging.js';
import type { Metrics } from '../../platform/metrics.js';
import type { ChatModel } from '../models/index.js';
import type { Search } from '../search/index.js';
import { generate } from './generated/generate.js';
import { ground } from './grounding.js';
import type { Embed } from './quoted/ranking.js';
import type { AnswerPart, Ask, ComposeOptions, Ending, Grounds } from './types.js';

const SOURCES_FOR_MODEL = 6;
const NOT_COVERED =
  'Your library does not cover this. If you expect it to, ask again in the words that the document would use.';

type Needs = { search: Search; chatModel: ChatModel | null; metrics: Metrics; log: Log };
export type Answerer = ReturnType<typeof createAnswerer>;

export function createAnswerer({ search, chatModel, metrics, log }: Needs) {
  const grounding = metrics.histogram('answer_grounding_seconds', 'Time to search and choose what to quote');
  const generating = metrics.histogram('model_seconds', "Time of a language model's reply, by how it ended", ['end']);
  const checks = metrics.counter('answer_checks_total', 'Generated sentences whose numbers were checked', [
    'supported',
  ]);

  const embed: Embed = (embedder, texts) =>
    embedder.embedTexts(texts).catch((err: unknown) => {
      log.warn({ err }, 'Sentences could not be embedded, so they are chosen by keyword only');
      return null;
    });

  async function composeWith(model: ChatModel, ask: Ask, grounds: Grounds, options: ComposeOptions): Promise<Ending> {
    const emit = (part: AnswerPart) => {
      if (part.kind === 'check') checks.inc({ supported: String(part.check.supported) });
      options.emit(part);
    };
    const done = generating.startTimer();
    const reply = await generate(model, ask, grounds.citations, { ...options, emit });
    done({ end: reply.end });
    const spent = { provider: model.name, tokens: reply.tokens };

    if (reply.end === 'failed') {
      log.warn({ model: model.name, reason: reply.message }, 'The language model failed, so the answer is quoted');
      emit({ kind: 'error', code: 'LLM_ERROR', message: `${reply.message} This answer is quoted from the sources.` });
      emit({ kind: 'reset' });
      return { ...composeQuoted(grounds, options), ...spent };
    }
    if (reply.end === 'declined') {
      if (reply.spoke) emit({ kind: 'reset' });
      emit({ kind: 'delta', text: NOT_COVERED });
      return { outcome: 'no_evidence', source: 'generated', finishReason: 'stop', ...spent };
    }
    return { outcome: 'answered', source: 'generated', finishReason: reply.end, ...spent };
  }

  return {
    mode: chatModel ? ('generated' as const) : ('quoted' as const),
    /** Sends nothing to a language model. */
    ground: (scope: Scope, ask: Ask): Promise<Grounds> =>
      ground({ search, embed, sources: chatModel ? SOURCES_FOR_MODEL : 0 }, scope, ask).finally(grounding.startTimer()),
    /** An abort ends the provider's request, and resolves with the finish reason `cancelled`. */
    async compose(ask: Ask, grounds: Grounds, options: ComposeOptions): Promise<Ending> {
      const generates = chatModel && options.mayGenerate && grounds.quoted && !options.signal.aborted;
      return generates ? composeWith(chatModel, ask, grounds, options) : composeQuoted(grounds, options);
    },
  };
}

function composeQuoted({ quoted }: Grounds, { signal, emit }: ComposeOptions): Ending {
  if (!signal.aborted) emit({ kind: 'delta', text: quoted ?? NOT_COVERED });
  return {
    outcome: quoted ? 'answered' : 'no_evidence',
    source: 'quoted',
    finishReason: signal.aborted ? 'cancelled' : 'stop',
    provider: null,
    tokens: 0,
  };
}
