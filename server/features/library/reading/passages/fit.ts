import type { Budget } from './budget.js';
import { sentences, type Range } from './sentences.js';

export type Size = { tokens: number; characters: number };

/** As in "every 6", "to 10" and "mg per kg". */
const GOES_WITH_WORD_BEFORE = /^(?:[\d<>≤≥/]|per )/;

const isLowSurrogate = (text: string, at: number) => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

/** Where to cut so that the text from `start` fits: after a clause if possible, and never beside a figure. */
function cutPoint(text: string, [start, end]: Range, size: Size, budget: Budget): number {
  const reach = text.slice(start, Math.min(end, start + size.characters + 1));
  let at = 0;
  let tokens = 0;
  let anySpace = 0;
  let goodSpace = 0;
  let clause = 0;
  for (const word of reach.split(' ')) {
    if (at + word.length > size.characters || (tokens += budget.count(word)) > size.tokens) break;
    anySpace = at + word.length;
    if (start + anySpace === end) return end;
    const next = text.slice(start + anySpace + 1, start + anySpace + 8);
    if (!/[\d<>≤≥=×–-]$/.test(word) && !GOES_WITH_WORD_BEFORE.test(next)) goodSpace = anySpace;
    if (/[;:,]$/.test(word) && !(/\d,$/.test(word) && /^(?:\d|and |or )/.test(next))) clause = anySpace;
    at = anySpace + 1;
  }
  if (anySpace) return start + (clause > anySpace * 0.6 ? clause : goodSpace || anySpace);

  let length = Math.max(1, Math.min(reach.split(' ', 1).join('').length, size.characters));
  while (length > 1 && budget.count(reach.slice(0, length)) > size.tokens) length = Math.floor(length * 0.6);
  if (isLowSurrogate(reach, length)) length += length > 1 ? -1 : 1;
  return start + length;
}

/** Cuts a sentence that is too long for any passage. One that fits comes back whole. */
export function* cutToFit(text: string, [start, end]: Range, size: Size, budget: Budget): Generator<Range, undefined> {
  while (start < end) {
    const cut = cutPoint(text, [start, end], size, budget);
    yield [start, cut];
    start = text[cut] === ' ' ? cut + 1 : cut;
  }
}

/** The text, or as many of its first words as fit with an ellipsis. */
export function shorten(text: string, size: Size, budget: Budget): string {
  if (text.length <= size.characters && budget.count(text) <= size.tokens) return text;
  const room = { tokens: size.tokens - budget.count('…'), characters: size.characters - 2 };
  if (room.tokens < 1 || room.characters < 1) return '';
  const cut = cutPoint(text, [0, text.length], room, budget);
  const sentenceEnd = [...sentences(text.slice(0, cut + 10))].findLast(([, end]) => end <= cut)?.[1] ?? 0;
  const kept = text.slice(0, sentenceEnd > cut * 0.4 ? sentenceEnd : cut);
  // Half a number would be a wrong number.
  if (/\d[.,]?$/.test(kept) && text[kept.length] !== ' ') return '';
  return budget.count(kept) <= room.tokens ? `${kept} …` : '';
}

/** Shortens several texts to fit together. Short ones stay whole and leave their share to the long ones. */
export function shortenAll(texts: string[], size: Size, budget: Budget): string[] {
  const result = [...texts];
  const left = { ...size };
  const byLength = texts.map((text, at) => ({ text, at })).sort((a, b) => a.text.length - b.text.length);
  byLength.forEach(({ text, at }, done) => {
    const sharers = texts.length - done;
    const share = { tokens: Math.floor(left.tokens / sharers), characters: Math.floor(left.characters / sharers) };
    const short = shorten(text, share, budget);
    result[at] = short;
    left.tokens -= budget.count(short);
    left.characters -= short.length;
  });
  return result;
}
