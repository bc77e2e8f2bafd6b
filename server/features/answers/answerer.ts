import type { Scope } from '../../platform/database/scope.js';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/logging.js';
import type { Metrics } from '../../platform/metrics.js';
import type { ChatModel, Embedder } from '../models/index.js';
import type { Search } from '../search/index.js';
import type { Ask, ComposeOptions, Ending, Grounds } from './types.js';

type Needs = { search: Search; embedder: Embedder; chatModel: ChatModel | null; metrics: Metrics; log: Log };
export type Answerer = ReturnType<typeof createAnswerer>;

export function createAnswerer({ search, chatModel }: Needs) {
  return {
    mode: chatModel ? ('generated' as const) : ('quoted' as const),
    async ground(scope: Scope, { question }: Ask): Promise<Grounds> {
      const { hits, mode } = await search.find(scope, { query: question, limit: 3 });
      const citations = hits.filter((hit) => hit.keywordScore > 0).map((hit) => hit.citation);
      const quoted = citations[0] ? `${citations[0].excerpt.slice(0, 1190)} [1]` : null;
      return { citations, query: question, degraded: mode === 'keyword', quoted };
    },
    async compose(ask: Ask, grounds: Grounds, { signal, mayGenerate, emit }: ComposeOptions): Promise<Ending> {
      const provider = (mayGenerate && grounds.quoted && chatModel?.name) || null;
      if (chatModel && provider) {
        const ending = { outcome: 'answered', source: 'generated', provider, tokens: 0 } as const;
        const sources = grounds.citations.map(({ excerpt }, at) => `[${at + 1}] ${excerpt}`).join('\n\n');
        try {
          const { finishReason, tokens } = await chatModel.stream(
            [{ role: 'user', content: `Answer from these sources, citing [n].\n\n${sources}\n\n${ask.question}` }],
            { text: (text) => emit({ kind: 'delta', text }), retract: () => emit({ kind: 'reset' }) },
            signal,
          );
          return { ...ending, finishReason, tokens: tokens ?? 0 };
        } catch (error) {
          if (signal.aborted) return { ...ending, finishReason: 'cancelled' };
          emit({ kind: 'error', code: 'LLM_ERROR', message: messageOf(error) });
          emit({ kind: 'reset' });
        }
      }
      emit({ kind: 'delta', text: grounds.quoted ?? 'Your library does not cover this.' });
      const outcome = grounds.quoted ? 'answered' : 'no_evidence';
      return { outcome, source: 'quoted', finishReason: 'stop', provider, tokens: 0 };
    },
  };
}
