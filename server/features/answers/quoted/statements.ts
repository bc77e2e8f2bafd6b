import { findQuantities } from '../../safety/index.js';
import type { Hit } from '../../search/index.js';
import { isApparatus, isBackMatter } from './noise.js';
import { type Line, outline, type Piece, textOf } from './outline.js';

/** Something that a passage says, with all that must be quoted for it to be read rightly. */
export type Statement = {
  hit: Hit;
  lines: Line[];
  /** A sentence, a short list item or a row. */
  core: Piece[];
  /** Its lead-in, parents or caption, and the sentences that it leans on or that limit it. */
  context: Piece[];
  /** The lines under it, in reading order. */
  details: Line[];
};

/** Up to this length, a line is quoted whole if it is a list item or a parent, or holds a dose. */
const SHORT_LINE = 320;
const SHORT_ROW = 480;
const LEANS_BACK =
  /^(?:(?:this|these|that|those|it|its|they|their|such|however|therefore|thus|hence|then|otherwise|instead|alternatively|also|but|and|or|both|either|each|repeat|additional|further|subsequent|afterwards?|thereafter|consequently|nevertheless|conversely)\b(?! (?:is (?:\w+ )?(?:recommended|important|essential)|guideline|report|document|protocol))|if (?:so|not|this|it|they|there is no)\b|in (?:this|that|these|such)\b|for example|any remaining|the (?:same|latter|former|dose|course|rate|total|first|second)\b|max)|^(?:\S+ ){1,4}(?:it|them|this|these)\b/i;
const LIMITS = /^(?:however|but|except|unless|do not|never|avoid|max|the maximum|no more|reduce|halve|repeat)/i;
const CONCLUDES = /^(?:therefore|thus|these (?:include|are)|examples include|if (?:not|so)|otherwise)\b/i;
const SETS_A_CASE = /^(?:if|for|in|when|among|adults?|child|infants?|neonates?)/i;

export const holdsDose = (text: string) => findQuantities(text).some(({ kind }) => kind === 'dose' || kind === 'count');

export function statementsOf(hit: Hit): Statement[] {
  if (isBackMatter(hit.citation.section)) return [];
  const lines = outline(hit.citation.excerpt);
  const isHeading = (text: string) => hit.lead.toLowerCase().split(' › ').includes(text.toLowerCase());
  return lines.flatMap((line) => {
    const text = textOf(line.pieces);
    if (isApparatus(text) || isHeading(text)) return [];
    const above = ancestorsOf(line).flatMap((parent) => [...alternativeTo(parent, lines), ...asParent(parent)]);
    const under = lines.filter((other) => ancestorsOf(other).includes(line) && !dangles(other, lines));
    return coresOf(line).flatMap((core) => {
      const details = core.at(-1) === line.pieces.at(-1) && under[0]?.kind !== 'row' ? under : [];
      if (!saysSomething(core, details) && !isNote(line, hit)) return [];
      return [{ hit, lines, core, details, context: [...above, ...companionsOf(core, lines)] }];
    });
  });
}

/** A lead-in whose list is in the next passage. */
const dangles = (line: Line, lines: Line[]) =>
  textOf(line.pieces).endsWith(':') && !lines.some(({ parent }) => parent === line);

export function ancestorsOf({ parent }: Line): Line[] {
  return parent ? [...ancestorsOf(parent), parent] : [];
}

/** The cells that are not prose, which a row is never quoted without. */
const shortCells = (row: Line) =>
  row.pieces.filter((piece) => row.pieces.filter(({ cell }) => cell === piece.cell).length === 1);

function coresOf(line: Line): Piece[][] {
  if (line.kind === 'item' && textOf(line.pieces).length <= SHORT_LINE) return [line.pieces];
  if (line.kind !== 'row') return line.pieces.map((piece) => [piece]);
  if (textOf(line.pieces).length <= SHORT_ROW) return [line.pieces];
  const cells = shortCells(line);
  const prose = line.pieces.filter((piece) => !cells.includes(piece));
  return prose.length > 0 ? prose.map((piece) => [piece]) : [cells];
}

/** Questions, captions, labels and lead-ins with nothing under them are not answers. */
function saysSomething(core: Piece[], details: Line[]): boolean {
  const text = textOf(core);
  const line = core[0]?.line;
  if (line?.kind === 'row') return true;
  if (/^(?:table|figure|fig\.|box)\b/i.test(text) && (!/[a-z]\.$/.test(text) || text.length < 20)) return false;
  if (details.length > 0) return true;
  if (/[?？:]$/.test(text) || !/\p{L}{2}/u.test(text)) return false;
  return (
    line?.kind === 'item' || /[.!。;)]\W{0,3}$|: |\d ?[\p{L}%]/u.test(text) || text.length > 60 || line?.parent !== null
  );
}

/** A typed note often has no full stop. In a PDF, such a line is more likely a label from a figure or a form. */
function isNote({ pieces }: Line, { citation }: Hit): boolean {
  const text = textOf(pieces);
  return (
    citation.page === null &&
    pieces.length === 1 &&
    /^(?!table|fig|box)(?:\S+ ){2,}.*[^?？:]$/i.test(text) &&
    / \p{Ll}{3}/u.test(text)
  );
}

function asParent({ pieces }: Line): Piece[] {
  if (textOf(pieces).length <= SHORT_LINE) return pieces;
  return pieces.filter(({ line }, at) => at === pieces.length - 1 || (at === 0 && line.kind === 'item'));
}

/** In "1. If this, OR 2. if that: give …", the first condition belongs to the instruction too. */
function alternativeTo(line: Line, lines: Line[]): Piece[] {
  const before = lines[lines.indexOf(line) - 1];
  if (!before) return [];
  if (before.depth === line.depth && / (?:OR|AND)$/.test(textOf(before.pieces))) return before.pieces;
  if (!/^(?:or|and)$/i.test(textOf(before.pieces))) return [];
  return [...(lines[lines.indexOf(before) - 1]?.pieces ?? []), ...before.pieces];
}

/** The pieces of its own line, or of the line before, that a statement cannot go without. */
function companionsOf(core: Piece[], lines: Line[]): Piece[] {
  const [piece] = core;
  if (!piece || (piece.cell && core.length > 1)) return [];
  const { line } = piece;
  const sentences = line.pieces.filter(({ cell }) => cell === piece.cell);
  const at = sentences.indexOf(piece);
  const before = sentences.slice(0, at);
  const needed = line.kind === 'row' ? [...line.pieces.slice(0, 1), ...shortCells(line), ...sentences.slice(0, 1)] : [];

  let first = at;
  while (first > Math.max(0, at - 2) && leansBack(sentences[first], sentences[first - 1])) first--;
  needed.push(...sentences.slice(first, at));
  const previous = lines[lines.indexOf(line) - 1];
  if (first === 0 && line.kind !== 'row' && previous?.kind === line.kind && previous.parent === line.parent) {
    if (leansBack(sentences[0], previous.pieces.at(-1))) needed.push(...asParent(previous));
  }

  if (holdsDose(piece.text)) {
    if (textOf(sentences).length <= SHORT_LINE) needed.push(...sentences);
    if (line.kind === 'item') needed.push(...before.slice(0, 1));
    if (!SETS_A_CASE.test(piece.text)) {
      needed.push(...before.filter(({ text }) => SETS_A_CASE.test(text)).slice(-1));
      // So short a sentence is unlikely to name both the drug and whom it is for.
      if (piece.text.length < 100) needed.push(...before.slice(-1));
    }
  }
  needed.push(...sentences.slice(at + 1, at + 2).filter(({ text }) => LIMITS.test(text) || CONCLUDES.test(text)));
  return [...new Set(needed)].filter((other) => !core.includes(other));
}

/** An answer also leans on the question that it follows. */
function leansBack(piece: Piece | undefined, before: Piece | undefined): boolean {
  return LEANS_BACK.test(piece?.text ?? '') || /[?？]$/.test(before?.text ?? '');
}
