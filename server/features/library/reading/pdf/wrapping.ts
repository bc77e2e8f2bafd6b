import { isFalseMarker } from '../false-marker.js';
import { listMarker } from '../list-marker.js';
import { widthOf, type Run } from './geometry.js';

const SENTENCE_END = /[.!?:。]["'”’)\]*†‡§¶]{0,4}(?:\[[\w,–-]{1,30}\])?$/;
const UNFINISHED =
  /(?:[\p{L}\d][-–/]|[,(&<>≤≥=+]|(?:^| )(?:the|an?|of|and|or|with|to|in|for|by|from|at|on|than|every|per|if|is|are))$/u;

export const endsSentence = (text: string) => SENTENCE_END.test(text.slice(-40));
export const endsUnfinished = (text: string) => UNFINISHED.test(text.slice(-12));
export const startsLowerCase = (text: string) => /^\(?\p{Ll}/u.test(text);
export const isTableCaption = (text: string) =>
  /^(?:T(?:able|ABLE)|Exhibit|EXHIBIT)(?:[.:]| [A-Z]?[\dIVX]+(?:[.-]\d+)*[a-z]?(?:[.:]|$| [^\p{Ll}]))/u.test(text);
export const isFigureCaption = (text: string) =>
  /^(?:box|fig(?:ure)?\.?)(?:[.:]| [A-Z]?\d+(?:\.\d+)*[a-z]?(?:[.:]|$| ))/i.test(text) &&
  !/^\S+ \S+ \p{Ll}|^\p{Ll}/u.test(text);
export const startsWithNoteMark = (text: string) => /^(?:[*†‡§¶]|\[\w{1,3}\])/.test(text);

/** Whether the next line's first word would not have fitted on this one. */
export function isFull(line: Run, next: Run, margin: number): boolean {
  const space = next.text.indexOf(' ');
  const word = (widthOf(next) * (space < 0 ? next.text.length : space + 1)) / next.text.length;
  return line.right + word * 1.15 + line.size > margin;
}

/** Whether a line of a table cell opens an item, and does not just carry on the line above with a number or dash. */
export function opensItemInCell(above: Run, line: Run, margin: number): boolean {
  if (!listMarker(line.text)) return false;
  // In a narrow cell most lines are full, so only a figure can tell.
  if (!/^(?:[-–—] )?\d/.test(line.text) || /^1[.)]/.test(line.text)) return true;
  const isRange = /\d$/.test(above.text) && /^[-–—]/.test(line.text);
  const level = listMarker(above.text) !== null && line.left < above.left + line.size * 0.5;
  const full = isRange && isFull(above, line, margin);
  return !isFalseMarker(line.text, { before: above.text, above: [], below: [], full, level });
}
