import { listMarker } from '../list-marker.js';
import type { Body } from './body.js';
import { centreOf } from './geometry.js';
import { hasCells, isContentsEntry, type Lines } from './paragraphs.js';
import { endsUnfinished, isFigureCaption, isTableCaption, startsWithNoteMark } from './wrapping.js';

const MAX_LENGTH = 200;
export const NUMBERED = /^(\d{1,2}(?:\.\d{1,2}){0,4})\.? \p{L}/u;
const DIVISION = /^(?:annex|appendix|chapter|part|section) [\dA-Z]/i;
const DATE = /^(?:\d{1,2} )?(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6} (?:\d{1,2}, )?\d{4}$/;
export const LISTING =
  /^(?:[\dIVX]{1,4}\.? )?(?:references?|bibliography|works cited|literature cited|(?:table of )?contents)(?::| \(continued\))?$/i;

const familyOf = (font: string) => font.replace(/[-,].*|(?:PS)?MT$|PS$/g, '').slice(0, 6);

/** A paragraph's rank as a heading, lower for a weightier one; null for ordinary text. */
export function headingLevel({ first, lines }: Lines, text: string, body: Body): number | null {
  if (!LISTING.test(text) && !isHeading({ first, lines }, text, body)) return null;
  const numbering = DIVISION.test(text) || LISTING.test(text) ? 1 : NUMBERED.exec(text)?.[1]?.split('.').length;
  const isCapitals = !/\p{Ll}/u.test(text) && text.length > 5;
  // Size decides; within one size, the plainer heading is the lower.
  const plainness =
    (numbering ?? (isCapitals ? 0 : 5)) + (first.bold ? 0 : 1) + (/ital|obli|-\w*it$/i.test(first.font) ? 2 : 0);
  return (100 - Math.min(99, Math.round(first.size))) * 20 + plainness;
}

function isHeading({ first, lines }: Pick<Lines, 'first' | 'lines'>, text: string, body: Body): boolean {
  if (text.length > MAX_LENGTH || lines.length > 4 || !/\p{L}{2}/u.test(text) || lines.some(isContentsEntry))
    return false;
  if (
    isTableCaption(text) ||
    isFigureCaption(text) ||
    startsWithNoteMark(text) ||
    first.fragments.length > 2 ||
    hasCells(first)
  )
    return false;
  const marker = listMarker(text)?.marker;
  if (marker === '-' || DATE.test(text) || /^\p{Ll}+\b(?![.)])/u.test(text) || /[,;]$/.test(text)) return false;
  const isCentred =
    Math.abs(centreOf(first) - centreOf(first.column)) < first.size && first.left > first.column.left + first.size;
  const isLabel = lines.length === 1 && first.bold && (NUMBERED.test(text) || isCentred) && text.length < 90;
  const isSentence = (/[.!]["”)]?$/.test(text) && !isLabel) || endsUnfinished(text);
  if (first.size >= body.size * 1.14 && !body.isProse(first)) return !isSentence || text.length < 40;
  if (isSentence || first.size < body.size * 0.8) return false;
  // Text that fills a flowchart's box stands in no column.
  if (first.floats) return false;
  // A bold entry inside a list is stressed, not a heading.
  if (marker && first.left > first.column.left + first.size * 1.5) return false;
  if (lines.every((line) => line.bold)) return lines.length < 4;
  const isOwnFace = lines.every((line) => line.runs.every((run) => familyOf(run.font) !== familyOf(body.font)));
  if (
    isOwnFace &&
    !body.isProse(first) &&
    first.size > body.size - 0.1 &&
    text.length < 130 &&
    !marker &&
    /^[\p{Lu}\d]/u.test(text)
  )
    return true;
  return (
    lines.length === 1 &&
    text.length < 60 &&
    /^(?:\d[\d.]* )?\p{Lu}{4}[\p{Lu} &/-]+$/u.test(text) &&
    first.left < first.column.left + 2
  );
}
