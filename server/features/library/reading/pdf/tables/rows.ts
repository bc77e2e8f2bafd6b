import { listMarker } from '../../list-marker.js';
import { around, widthOf, type Fragment, type Line } from '../geometry.js';
import { toLines } from '../lines.js';
import { endsSentence, endsUnfinished, isFull, opensItemInCell, startsLowerCase } from '../wrapping.js';
import type { FoundCell, FoundRow } from './found-table.js';

// In ems.
const NEXT_LINE = 1.6;
const PROSE_WIDTH = 11;

export const columnAt = (edges: number[], x: number) =>
  Math.min(
    edges.length - 2,
    Math.max(
      0,
      edges.findLastIndex((edge) => edge <= x),
    ),
  );

/** Sorts a line's fragments into columns. One that clearly runs over an edge spans both sides. */
export function toCells(fragments: Fragment[], edges: number[]): FoundCell[] {
  const groups: { first: number; last: number; fragments: Fragment[] }[] = [];
  for (const fragment of fragments.toSorted((a, b) => a.left - b.left)) {
    const slack = Math.min(widthOf(fragment) / 3, fragment.size * 1.5);
    const [first, last] = [columnAt(edges, fragment.left + slack), columnAt(edges, fragment.right - slack)];
    const open = groups.at(-1);
    if (!open || open.last < first) groups.push({ first, last, fragments: [fragment] });
    else Object.assign(open, { last: Math.max(open.last, last) }).fragments.push(fragment);
  }
  return groups.map(({ first, last, fragments }) => ({
    first,
    last,
    lines: toLines(fragments),
    right: edges[last + 1] ?? 0,
  }));
}

/** How surely a line carries on the cell above it: 0 not, 1 perhaps, 2 plainly. */
function carriesOn(cell: FoundCell | undefined, line: Line, margin: number): number {
  const above = cell?.lines.at(-1);
  if (!cell || !above || line.baseline - above.baseline > NEXT_LINE * line.size) return 0;
  if (listMarker(line.text) ? cell.first > 0 && !opensItemInCell(above, line, margin) : endsUnfinished(above.text))
    return 2;
  if (listMarker(line.text) || Math.abs(above.size - line.size) > 0.5) return 0;
  const full = isFull(above, line, margin);
  const isProse = full && widthOf(above) > PROSE_WIDTH * line.size;
  if (isProse && (startsLowerCase(line.text) || (cell.first > 0 && cell.lines.length > 1 && !endsSentence(above.text))))
    return 2;
  const isLower = /^\p{Ll}/u.test(line.text);
  if (
    cell.first === 0 &&
    (line.text.startsWith('(') || (isLower && /^(?:\w{1,3}\. )?\p{Lu}/u.test(cell.lines[0]?.text ?? '')))
  )
    return 2;
  const hangs = listMarker(cell.lines[0]?.text ?? '') && line.left > (cell.lines[0]?.left ?? 0) + 2;
  return hangs || /^[(\p{Ll}]/u.test(line.text) || (isProse && (line.bold || !above.bold) && (above.bold || !line.bold))
    ? 1
    : 0;
}

/** Finds the rows of a table that has no rules between them, from where its cells start afresh. */
export function toRows(lines: Line[], edges: number[]): FoundRow[] {
  const split = lines.map((line) => toCells(line.fragments, edges));
  const keyOf = ({ first, last }: FoundCell) => `${first} ${last}`;
  const margins = new Map<string, number>();
  for (const cell of split.flat())
    margins.set(keyOf(cell), Math.max(margins.get(keyOf(cell)) ?? 0, around(cell.lines).right));

  const rows: FoundRow[] = [];
  const open = new Map<number, FoundCell>();
  let bottom = -Infinity;
  for (const cells of split) {
    const judged = cells.flatMap((cell) =>
      cell.lines.slice(0, 1).map((line) => {
        const above = open.get(cell.first);
        return { cell, line, carries: carriesOn(above, line, margins.get(keyOf(above ?? cell)) ?? 0) };
      }),
    );
    const label = judged.find(({ cell }) => cell.first === 0);
    const fresh = judged.filter(({ cell, carries }) => cell.first > 0 && carries === 0).length;
    const rect = around(cells.flatMap((cell) => cell.lines));
    const afterGap = rect.top - bottom > (rect.bottom - rect.top) * 0.5;
    const row = rows.at(-1);
    const hasValues = row?.some(({ first }) => first > 0);
    // A value may stand level with the last line of its label instead of the first.
    const startsRow = label
      ? label.carries === 0 ||
        (label.carries === 1 &&
          judged.some(
            (other) =>
              other.cell.first > 0 &&
              hasValues &&
              (other.carries === 0 || (other.carries === 1 && !startsLowerCase(other.line.text))),
          ))
      : afterGap && fresh > 1;
    const current = startsRow || !row ? [] : row;
    if (current !== row) rows.push(current);
    // A blank label means the same as above.
    const ditto = !label && current !== row && cells[0]?.first === 1 ? row?.find(({ last }) => last === 0) : undefined;
    if (ditto && (row?.length ?? 0) > 1) current.push(ditto);

    for (const { cell, carries } of judged) {
      const runsOn =
        cell.first > 0 && carries === 2 && (fresh > 0 || !startsRow || judged.length > 1)
          ? open.get(cell.first)
          : undefined;
      const target =
        current.find(({ first, last }) => first === cell.first && (carries > 0 || last === cell.last)) ?? runsOn;
      if (target) Object.assign(target, { last: Math.max(target.last, cell.last) }).lines.push(...cell.lines);
      else current.push(cell);
      open.set(cell.first, target ?? Object.assign(cell, { right: margins.get(keyOf(cell)) ?? cell.right }));
    }
    current.sort((a, b) => a.first - b.first);
    bottom = rect.bottom;
  }
  return rows;
}

/** A ruled row whose cells each list three or more entries, level with one another, is really that many rows. */
export function unstack(row: FoundRow): FoundRow[] {
  const [label, ...values] = row;
  if (!label || values.length === 0 || label.lines.length < 3) return [row];
  const isLevel = (a: Line, b: Line) => Math.abs(a.baseline - b.baseline) < a.size * 0.3;
  const starts = label.lines.filter((line, at) => {
    const isFresh = (cell: FoundCell, index: number) => {
      const own = cell.lines[index];
      return own && carriesOn({ ...cell, lines: cell.lines.slice(0, index) }, own, cell.right) === 0;
    };
    return (
      isFresh(label, at) &&
      values.every((cell) =>
        isFresh(
          cell,
          cell.lines.findIndex((other) => isLevel(other, line)),
        ),
      )
    );
  });
  if (starts.length < 3 || starts[0] !== label.lines[0]) return [row];
  const rowOf = (line: Line) =>
    Math.max(
      0,
      starts.findLastIndex((start) => start.baseline < line.baseline + line.size * 0.3),
    );
  return starts.map((_, at) =>
    row.map((cell) => ({ ...cell, lines: cell.lines.filter((line) => rowOf(line) === at) })),
  );
}
