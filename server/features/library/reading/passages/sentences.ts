export type Range = [start: number, end: number];

// A full stop with its closing quotes and raised references, then a space; or the stop of a script without spaces.
const STOP = /[.!?؟।]["'”’)\]*†‡§¶]{0,4}(?:\[[\w,–-]{1,30}\])? |[。！？][」』）]? ?/g;
const ABBREVIATION =
  /(?:^|[^\p{L}.])(?:(?:\p{L}\.){1,4}\p{L}|vs|cf|al|approx|ca|incl|excl|esp|resp|dr|prof|mrs?|st|figs?|vol|pp|refs?|eq|subsp|spp?|viz)$/iu;
const BEFORE_FIGURE =
  /(?:^|\P{L})(?:nos?|max|min|tabs?|caps?|inj|wt|p|ch|sec|suppl|jan|feb|mar|apr|ju[nl]|aug|sept?|oct|nov|dec)$/iu;

/** The sentences of a tidy line. When in doubt it does not break, since a long sentence can still be cut later. */
export function* sentences(text: string): Generator<Range, undefined> {
  let start = 0;
  for (const stop of text.matchAll(STOP)) {
    const next = stop.index + stop[0].length;
    const before = text.slice(Math.max(start, stop.index - 16), stop.index);
    if (next === text.length || (stop[0].startsWith('.') && carriesOn(before, text.slice(next, next + 8)))) continue;
    yield [start, stop[0].endsWith(' ') ? next - 1 : next];
    start = next;
  }
  if (start < text.length) yield [start, text.length];
}

function carriesOn(before: string, after: string): boolean {
  // Names such as mRNA and p53 open sentences in lower case.
  if (/^\p{Ll}/u.test(after) && !/^\p{Ll}{1,3}[\p{Lu}\d]/u.test(after)) return true;
  if (ABBREVIATION.test(before) || /^\d{0,3}$|[›;] \w{1,3}$/.test(before)) return true;
  return /^[\d<>≤≥]/.test(after) && BEFORE_FIGURE.test(before);
}
