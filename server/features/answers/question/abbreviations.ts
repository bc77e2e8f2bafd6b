import { analyse } from '../../search/index.js';
import { isJotting, kindOf, looksLikeDrug } from './vocabulary.js';

/** Terms that stand for one another: the abbreviation's, and those of the words that it shortens. */
export type Abbreviation = { short: string; long: string[] };

/** The same as written. */
export type Spelt = { short: string; long: string };

const CAPITALS = /\b[A-Z][A-Za-z]?[A-Z][A-Z]{0,4}(?=s?\b)/g;
const DEFINED = /((?:[\p{L}-]+ ){1,6})\(([A-Z][A-Za-z-]{1,7})\)|\b([A-Z][A-Za-z-]{1,7}) = ([\p{L} -]{4,60})/gu;

/** Abbreviations that were typed, that the passages define, or that are the initials of words on the other side. */
export function findAbbreviations(query: string, passages: string, typed: Spelt[]): Abbreviation[] {
  const defined = [...passages.matchAll(DEFINED)].flatMap(([, before, short, listed, meaning]) => {
    const long = meaning ?? wordsShortenedTo(short ?? '', before ?? '');
    return long ? [{ short: short ?? listed ?? '', long }] : [];
  });
  const inPassages = new Set(passages.match(CAPITALS));
  const inQuery = query.replace(/\b[a-z]+\b/g, (word) => (isName(word) && isJotting(word) ? word.toUpperCase() : word));
  // Two initials match by chance too often: they are tried only for a typed abbreviation that nothing else explains.
  const guessed = [
    ...[...inPassages].filter((short) => short.length > 2).flatMap((short) => speltOut(short, query)),
    ...(inQuery.match(CAPITALS) ?? [])
      .filter((short) => short.length > 2 || !inPassages.has(short))
      .flatMap((short) => speltOut(short, passages)),
  ];
  return [...typed, ...defined, ...guessed].map(({ short, long }) => ({
    short: analyse(short.replace(/(?<=[A-Z])s$/, ''))[0] ?? '',
    long: analyse(long),
  }));
}

const isName = (word: string) => analyse(word).some((term) => kindOf(term) === 'name');

/** Words in a row with these initials. A drug is never taken for part of an abbreviation on such evidence. */
function speltOut(short: string, text: string): Spelt[] {
  const initials = [...short].map((letter) => `${letter}[a-z]{2,}`).join('[ -]');
  const long = new RegExp(`\\b${initials}\\b`, 'i').exec(text)?.[0];
  if (!long || /[A-Z]{2}/.test(long) || long.split(/[ -]/).some(looksLikeDrug)) return [];
  return analyse(long).filter((term) => kindOf(term) !== 'framing').length === short.length ? [{ short, long }] : [];
}

/** The fewest last words that start with the abbreviation's first letter and hold its letters in order. */
function wordsShortenedTo(short: string, before: string): string | undefined {
  const letters = new RegExp(`^${[...short.replace(/s$|-/g, '')].join('.*')}`, 'i');
  const words = before.trim().split(' ');
  return words.map((_, count) => words.slice(-count - 1).join(' ')).find((long) => letters.test(long));
}
