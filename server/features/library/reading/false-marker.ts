import { listMarker } from './list-marker.js';

/** Where a line that opens with something like a list marker stands. */
export type Surroundings = {
  /** The paragraph or item so far, with its own marker. */
  before: string;
  /** The lines on either side, in reading order. */
  above: string[];
  below: string[];
  /** The line above reaches the margin. */
  full: boolean;
  /** `before` is an item, and the line starts no further in than that item's marker. */
  level: boolean;
};

/** How many lines away another item of the same list is looked for. */
export const LIST_REACH = 30;
const DASH_REACH = 6;
const DASH = /^[-–—−+*] (?=\S)/;
const ROMAN = 'i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx'.split(' ');
const FIRST = /^\(?[1ai][.)]$/;
const CLOSED = /[.!?:;。]["'”’)\]*†‡§¶]{0,4}(?:\[[\w,–-]{1,30}\])?$/;
const AWAITS_NUMBER =
  /(?:\d,|\d,? (?:and|or)|\d ?[-–/]|[<>≤≥=×+]|(?:^|[ (])(?:of|to|at|by|is|than|above|below|over|under|every|between|exceeds?|aged?|day|week|step|stage|grade|type|table|page|see))$/i;

export const awaitsNumber = (text: string) => AWAITS_NUMBER.test(text.slice(-12));

/** Whether the line only carries on a sentence that wrapped before "14.", "3)" or a dash. */
export function isFalseMarker(line: string, around: Surroundings): boolean {
  if (DASH.test(line)) return isFalseDash(line, around);
  const marker = listMarker(line)?.marker;
  return marker !== undefined && marker !== '-' && isFalseOrdinal(marker, line, around);
}

function isFalseDash(line: string, { before, above, below, full, level }: Surroundings): boolean {
  const end = before.slice(-40);
  if (CLOSED.test(end)) return false;
  const isAlike = (other: string) => other.startsWith(line.slice(0, 2));
  const opensFigure = (text: string) => /^. \.?\d/.test(text);
  const isRange = /(?:^|[ (])[\d.,]*\d$/.test(end) && opensFigure(line);
  if (level) return isRange && full && listMarker(before)?.marker !== '-';
  const [previous, next] = [above.slice(-DASH_REACH), below.slice(0, DASH_REACH)];
  if (isRange && full) return true;
  if (full && awaitsNumber(end) && opensFigure(line)) return !next.some((text) => isAlike(text) && opensFigure(text));
  if ([...previous, ...next].some(isAlike)) return false;
  return isRange || (full && (!/^. \p{Lu}/u.test(line) || / [-–—] /.test(line)));
}

function isFalseOrdinal(marker: string, line: string, { before, above, below, full, level }: Surroundings): boolean {
  const markerOf = (text: string) => listMarker(text)?.marker ?? '';
  const own = markerOf(before);
  const leads = below.some((text) => precedes(marker, markerOf(text)));
  const follows = own === marker || [before, ...above].some((text) => precedes(markerOf(text), marker));
  if (level && (leads || follows)) return false;

  // "1) this, 2) that" runs on inside a sentence, and may wrap anywhere.
  const end = before.slice(-1000);
  const inline = (text: string) => text.match(/(?<= )\(?\w{1,4}\)(?= )/g) ?? [];
  const rest = `${line} ${below[0] ?? ''}`;
  const isSeries = (other: string) => [',', ';', ' and', ' or'].some((joint) => line.includes(`${joint} ${other} `));
  const runsOn =
    inline(end).some((other) => precedes(other, marker)) ||
    (!level && inline(rest).some((other) => precedes(marker, other) && (!leads || isSeries(other))));
  if (runsOn && full) return true;
  if (CLOSED.test(end.slice(-40))) return false;
  if (/^\w+\)$/.test(marker) && /\([^()]*$/.test(end.slice(-200))) return true;
  if (FIRST.test(marker) && leads) return false;
  if (/^\d/.test(marker) && awaitsNumber(end)) return full || !(leads || follows);
  return full && !level && !leads && !follows && !(own && FIRST.test(marker));
}

/** Whether two markers of one style count on from each other. */
function precedes(first: string, second: string): boolean {
  const [a = '', b = ''] = [first, second].map((marker) => /\w+/.exec(marker)?.[0]);
  if (!a || !b || first.replace(a, '') !== second.replace(b, '')) return false;
  if (/^\d/.test(a)) return Number(b) === Number(a) + 1;
  return (ROMAN.includes(a) && ROMAN[ROMAN.indexOf(a) + 1] === b) || b === String.fromCharCode(a.charCodeAt(0) + 1);
}
