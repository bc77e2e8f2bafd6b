import { analyse } from '../../search/index.js';
import { kindOf } from './vocabulary.js';

/** Terms that stand for one another: the abbreviation's, and those of the words that it shortens. */
export type Abbreviation = { short: string; long: string[] };

/** The same as written. */
export type Spelt = { short: string; long: string };

const CAPITALS = /\b[A-Z][A-Za-z]?[A-Z][A-Z]{0,4}(?=s?\b)/g;
const DEFINED = /((?:[\p{L}-]+ ){1,6})\(([A-Z][A-Za-z-]{1,7})\)|\b([A-Z][A-Za-z-]{1,7}) = ([\p{L} -]{4,60})/gu;

/** Abbreviations that the passages define, or that spell the initials of words on the other side. */
export function findAbbreviations(query: string, passages: string, typed: Spelt[]): Abbreviation[] {
  const found = [...passages.matchAll(DEFINED)].flatMap(([, before, short, listed, meaning]) => {
    const long = meaning ?? wordsShortenedTo(short ?? '', before ?? '');
    return long ? [{ short: short ?? listed ?? '', long }] : [];
  });
  for (const [capitals, spelt] of [
    [passages, query],
    [
      query.replace(/\b[a-z]{2,5}\b/g, (word) =>
        kindOf(analyse(word)[0] ?? 'use') === 'name' ? word.toUpperCase() : word,
      ),
      passages,
    ],
  ] as const) {
    for (const short of new Set(capitals.match(CAPITALS))) {
      // Two initials turn up by chance in any long text, so they are a last resort.
      if (short.length < 3 && spelt === passages && passages.includes(short)) continue;
      const initials = [...short].map((letter) => `${letter}[a-z]{2,}`).join('[ -]');
      const long = new RegExp(`\\b${initials}\\b`, 'i').exec(spelt)?.[0];
      if (long && analyse(long).length === short.length) found.push({ short, long });
    }
  }
  return [...typed, ...found].map(({ short, long }) => ({ short: termOfAbbreviation(short), long: analyse(long) }));
}

const termOfAbbreviation = (short: string) => analyse(short.replace(/s$/, ''))[0] ?? '';

/** The fewest last words that start with the abbreviation's first letter and hold its letters in order. */
function wordsShortenedTo(short: string, before: string): string | undefined {
  const letters = new RegExp(`^${[...short.replace(/s$|-/g, '')].join('.*')}`, 'i');
  const words = before.trim().split(' ');
  return words.map((_, count) => words.slice(-count - 1).join(' ')).find((long) => letters.test(long));
}
