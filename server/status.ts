import { z } from 'zod';
import type { Answerer } from './features/answers/index.js';
import { MAX_QUESTION_CHARACTERS } from './features/chat/index.js';
import { MAX_PAGES } from './features/library/index.js';
import type { Search } from './features/search/index.js';
import { route } from './platform/http/route.js';
import type { Settings } from './platform/settings.js';

export const statusRoute = route({
  http: 'GET /api/status',
  summary: 'How this installation searches and answers at the moment, and its limits',
  permission: 'signed in',
  audit: 'not audited',
  returns: z
    .object({
      search: z
        .object({
          state: z.enum(['loading', 'ready', 'unavailable']),
          progress: z.number().nullable(),
          reason: z.string().nullable(),
        })
        .describe('The embedding model. Until it is ready, search is by keyword only.'),
      answers: z.enum(['quoted', 'generated']),
      limits: z.object({ fileBytes: z.int(), filePages: z.int(), questionCharacters: z.int() }),
    })
    .meta({ id: 'Status' }),
  run: (_, { search, answerer, settings }: { search: Search; answerer: Answerer; settings: Settings }) => ({
    search: search.embedder().status(),
    answers: answerer.mode,
    limits: {
      fileBytes: settings.MAX_FILE_MB * 1024 * 1024,
      filePages: MAX_PAGES,
      questionCharacters: MAX_QUESTION_CHARACTERS,
    },
  }),
});
