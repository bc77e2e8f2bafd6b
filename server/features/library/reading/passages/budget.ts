import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import type { TokenWindow } from '../types.js';

/** The tokens that a lead and its text may take together, and the way to count them. */
export type Budget = { tokens: number; count(text: string): number };

type Counter = { special: number; lineBreak: number; word(word: string): number };

// The package's own type declarations do not resolve under Node's module rules.
type Encoder = new (
  model: object,
  config: object,
) => { encode(text: string, options: { add_special_tokens: boolean }): { ids: number[] } };

const MAX_CACHED_WORDS = 200_000;
const counters = new Map<string, Counter>();

export async function loadBudget({ maxTokens, tokenizerDir }: TokenWindow): Promise<Budget> {
  const counter = tokenizerDir === null ? ESTIMATE : (counters.get(tokenizerDir) ?? (await loadCounter(tokenizerDir)));
  return {
    // One line break stands between the lead and the text.
    tokens: maxTokens - counter.special - counter.lineBreak,
    // Tokens do not cross spaces, so counts add up and each word need be tokenized only once.
    count(text) {
      let total = -counter.lineBreak;
      for (const line of text.split('\n')) {
        total += counter.lineBreak;
        for (const word of line.split(' ')) total += counter.word(word);
      }
      return total;
    },
  };
}

async function loadCounter(folder: string): Promise<Counter> {
  const load = async (name: string) => JSON.parse(await readFile(join(folder, name), 'utf8')) as object;
  const tokenizer = new (Tokenizer as Encoder)(await load('tokenizer.json'), await load('tokenizer_config.json'));
  const measure = (text: string) => tokenizer.encode(text, { add_special_tokens: false }).ids.length;
  const spacesCount = measure(' \n ') > 0;
  const cache = new Map<string, number>();
  const counter: Counter = {
    special: tokenizer.encode('a', { add_special_tokens: true }).ids.length - measure('a'),
    lineBreak: spacesCount ? 1 : 0,
    word(word) {
      let tokens = cache.get(word);
      if (tokens === undefined) {
        tokens = spacesCount ? Math.max(measure(word), measure(` ${word}`)) : measure(word);
        if (cache.size >= MAX_CACHED_WORDS) cache.clear();
        // A slice would keep the whole document that it was cut from alive.
        cache.set(Buffer.from(word).toString(), tokens);
      }
      return tokens;
    },
  };
  counters.set(folder, counter);
  return counter;
}

/** Errs high: a token for three Latin letters, for two capitals or digits, and for every other character. */
const ESTIMATE: Counter = {
  special: 2,
  lineBreak: 1,
  word: (word) => word.match(/[A-Za-z][a-z]{1,2}|[A-Z]{2}|\d\d|[^]/g)?.length ?? 0,
};
