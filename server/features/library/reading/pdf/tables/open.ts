import { around, middleOf, type Fragment, type Line } from '../geometry.js';
import { shareOf, splitWhere } from '../tally.js';
import { isFigureCaption, isTableCaption } from '../wrapping.js';
import type { FoundRow, FoundTable } from './found-table.js';
import { toCells, toRows, unstack } from './rows.js';
import { takeSubheadings } from './subheadings.js';

type Body = Pick<FoundTable, 'rows' | 'subheadings'> & { isSure: boolean };

/** Has gaps wider than those between the words of justified text. */
export function isSplit({ fragments, size, bold }: Line): boolean {
  return fragments.some(
    (fragment, at) => fragment.left - (fragments[at - 1]?.right ?? Infinity) > size * (bold ? 0.9 : 1.3),
  );
}

export const isCaption = ({ text }: Line) => isTableCaption(text) || isFigureCaption(text);

/** Bold words side by side, which start another table. */
export const isHeadLine = (line: Line) =>
  isSplit(line) && line.fragments.every(({ bold, text }) => bold && /^\p{L}/u.test(text));

/** The lines between one level of rules and the next. */
export function toSlabs(lines: Line[], levels: number[]): Line[][] {
  return splitWhere(lines, (line, above) => levels.some((y) => y > above.baseline && y < line.baseline));
}

/** Finds the rows of a table with no rules between its columns. */
export function readBody(body: Line[], edges: number[], levels: number[]): Body {
  const { lines, subheadings } = takeSubheadings(body, edges);
  const ruled = toSlabs(lines, levels);
  const slabs = ruled.length > 1 ? ruled : centredRows(lines, edges);
  if (slabs) return { rows: slabs.flatMap((slab) => slabRows(slab, edges)), subheadings, isSure: true };
  // Cells that are centred on each other's height, with nothing to part the rows, could belong to either.
  const isStaggered = (line: Line, at: number) =>
    line.baseline - (lines[at - 1]?.baseline ?? -Infinity) < line.size * 0.8;
  return { rows: toRows(lines, edges), subheadings, isSure: shareOf(lines, isStaggered) <= 0.25 };
}

/** Rows parted by a little space, each with its label half-way down. Null for any other table. */
function centredRows(lines: Line[], edges: number[]): Line[][] | null {
  const groups = splitWhere(lines, (line, above) => line.top - above.bottom > line.size * 0.4);
  const labelsOf = (group: Line[]) => fragmentsOf(group).filter(({ right }) => right < (edges[1] ?? 0));
  const isCentred = (group: Line[]) => Math.abs(middleOf(around(labelsOf(group))) - middleOf(around(group))) < 3;
  return groups.every(isCentred) && groups.some((group) => around(labelsOf(group)).top > around(group).top + 3)
    ? groups
    : null;
}

/** Between two rules there is one row, unless its first column plainly lists several. */
function slabRows(slab: Line[], edges: number[]): FoundRow[] {
  const rows = toRows(slab, edges);
  const whole = rows.filter((row) => row.length > 1 && row[0]?.first === 0);
  return whole.length > 1 && rows[0]?.[0]?.first === 0
    ? rows
    : whole.length > 2
      ? rows
      : unstack(toCells(fragmentsOf(slab), edges));
}

export const fragmentsOf = (lines: Line[]): Fragment[] => lines.flatMap((line) => line.fragments);

/** When its rows are in doubt, a table keeps its lines as they are printed, under no headings. */
export function toTable(
  lines: Line[],
  { edges, headings }: Pick<FoundTable, 'edges' | 'headings'>,
  { isSure, ...body }: Body,
): FoundTable {
  const table = { ...around(lines), order: lines[0]?.order ?? 0, edges, title: [], ...body };
  return isSure
    ? { ...table, headings }
    : { ...table, headings: null, rows: lines.map((line) => toCells(line.fragments, edges)) };
}
