import { analyse, type Found } from '../../search/index.js';
import { findAbbreviations } from './abbreviations.js';
import { termsIn } from './patients.js';
import { ageGroupOf, kindOf, looksLikeDrug, synonymsOf, type WordKind } from './vocabulary.js';

/** One thing that a question mentions. */
export type Term = {
  term: string;
  /** As the clinician wrote it. */
  word: string;
  kind: WordKind;
  /** The weights of a question's terms add up to 1. */
  weight: number;
  /** A text that lacks an essential term is about something else. */
  essential: boolean;
  isDrug: boolean;
  inLibrary: boolean;
  /** A text mentions it when it has all the terms of any one form. */
  forms: string[][];
};

const WEIGHT: Record<WordKind, number> = {
  framing: 0.1,
  aspect: 0.5,
  number: 0.5,
  everyday: 0.6,
  common: 0.85,
  population: 1,
  name: 1,
};
const MAX_TERMS = 30;
/** The story told before a question counts for this much of the question itself. */
const BACKGROUND = 0.35;

export function weighTerms(query: string, { terms, hits }: Found): Term[] {
  const passages = hits.map(({ lead, citation }) => `${lead}\n${citation.excerpt}`).join('\n');
  const known = [...termsIn(passages)];
  const abbreviations = findAbbreviations(query.slice(0, 1000), passages);
  const words = new Map((query.match(/[\p{L}\p{N}]+/gu) ?? []).map((word) => [analyse(word)[0], word]));
  const asked = new Set(analyse(query));
  const focus = new Set(analyse(focusOf(query)));

  // In "how long" and "how far", the word says what kind of answer is wanted.
  const measures = new Set(analyse(query.match(/(?<=\bhow )\w+/gi)?.join(' ') ?? ''));
  const foreign = isForeign(query, [...asked]);

  const weighed = terms
    .filter(({ term }) => asked.has(term))
    .map((found) => {
      const english = measures.has(found.term) ? 'framing' : kindOf(found.term);
      const kind =
        foreign && english === 'name' && !looksLikeDrug(words.get(found.term) ?? '')
          ? found.passages
            ? 'common'
            : 'aspect'
          : english;
      const weight = WEIGHT[kind] * (1 + Math.min(found.idf, 6) / 2) * (focus.has(found.term) ? 1 : BACKGROUND);
      return { ...found, kind, weight };
    })
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MAX_TERMS);
  const total = weighed.reduce((sum, { weight }) => sum + weight, 0);

  return weighed.map(({ term, kind, weight, passages: holding }) => {
    const word = words.get(term) ?? term;
    const mayBeMistyped = kind === 'name' && holding === 0;
    const variants = known.filter((other) => isInflection(term, other) || (mayBeMistyped && isSlip(term, other)));
    const forms = [term, ...synonymsOf(term), ...variants].map((form) => [form]);
    for (const { short, long } of abbreviations) {
      if (short === term || `${short}s` === term) forms.push(long, [short]);
      else if (long.includes(term) && long.filter((part) => asked.has(part)).length * 2 > long.length)
        forms.push([short], [`${short}s`]);
    }
    return {
      term,
      word,
      kind,
      weight: weight / total,
      essential:
        focus.has(term) &&
        (kind === 'name' || (kind === 'population' && !['adult', 'elderly'].includes(ageGroupOf(term) ?? ''))),
      isDrug: looksLikeDrug(word),
      inLibrary: holding > 0 || forms.some((form) => form.every((part) => known.includes(part))),
      forms: forms.filter((form) => form.length > 0),
    };
  });
}

export function mentions(held: ReadonlySet<string>, { forms }: Term): boolean {
  return forms.some((form) => form.every((part) => held.has(part)));
}

/** The sentences that ask, when they follow a story and name a subject themselves. */
export function focusOf(query: string): string {
  const asking = query
    .split(/(?<=[.?!])\s+|\n|[,;:–—-] (?=(?:what|how|which|when|can|should|is)\b)/i)
    .filter((sentence) => sentence.endsWith('?'));
  return analyse(asking.join(' ')).some((term) => kindOf(term) === 'name') ? asking.join(' ') : query;
}

/** In another language every word would pass for the name of a drug or condition. */
function isForeign(query: string, terms: string[]): boolean {
  const unknown = terms.filter((term) => kindOf(term) === 'name').length;
  return terms.length >= 4 && unknown >= terms.length * 0.7 && !/\b(?:the|of|for|what|how|with|and)\b/i.test(query);
}

/** Stems that the stemmer left a letter or two apart, or that differ by "re-". */
function isInflection(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (short.length < 4 || /\d/.test(long)) return false;
  return long === `re${short}` || (short.length >= 6 && long.startsWith(short) && long.length - short.length <= 2);
}

/** One letter added, lost, changed or swapped, past the start of a long word. Look-alike drugs differ by more. */
function isSlip(a: string, b: string): boolean {
  if (Math.min(a.length, b.length) < 6 || /\d/.test(a + b)) return false;
  const at = [...a].findIndex((letter, place) => letter !== b[place]);
  if (at < 2) return false;
  const [restA, restB] = [a.slice(at), b.slice(at)];
  const swapped = restA.charAt(1) + restA.charAt(0) + restA.slice(2);
  return [restA.slice(1), swapped].includes(restB) || [restA, restA.slice(1)].includes(restB.slice(1));
}
