import {
  around,
  centreOf,
  holds,
  middleOf,
  overlapX,
  overlapY,
  widthOf,
  type Fragment,
  type Page,
  type Rect,
} from '../geometry.js';
import { toLines } from '../lines.js';
import { shareOf, splitWhere } from '../tally.js';
import { looksLikeHeadings, type FoundCell, type FoundRow, type FoundTable } from './found-table.js';
import { unstack } from './rows.js';

const TOUCH = 3;
const MAX_HEADING_ROWS = 3;

type Lattice = Rect & { horizontal: Rect[]; vertical: Rect[] };

/** Tables ruled both ways, and the frames drawn around other text. */
export function findGrids(page: Page): { tables: FoundTable[]; frames: Rect[] } {
  const tables: FoundTable[] = [];
  const frames: Rect[] = [];
  // Sideways text in a grid is most often a narrow column's heading.
  let free = [...page.fragments, ...page.sideways.map((run) => ({ ...run, baseline: run.left, runs: [run] }))];
  for (const lattice of findLattices(page).sort((a, b) => widthOf(a) - widthOf(b))) {
    const inside = free.filter((fragment) => holds(lattice, fragment));
    const table = toTable(lattice, inside);
    if (table) {
      tables.push(table);
      free = free.filter((fragment) => !holds(lattice, fragment));
    } else if (inside.length >= 4 && inside.length < page.fragments.length && lattice.vertical.length > 1)
      frames.unshift(around([lattice]));
  }
  return { tables, frames };
}

/** Sets of rules that touch each other. */
function findLattices({ rules }: Page): Lattice[] {
  const touches = (a: Rect, b: Rect) => overlapX(a, b) > -TOUCH && overlapY(a, b) > -TOUCH;
  let groups: { horizontal: Rect[]; vertical: Rect[] }[] = [];
  for (const wall of rules.vertical) {
    const crossed = new Set(rules.horizontal.filter((rule) => touches(rule, wall)));
    const met = groups.filter((group) => group.horizontal.some((rule) => crossed.has(rule)));
    const horizontal = [...new Set([...crossed, ...met.flatMap((group) => group.horizontal)])];
    groups = [
      ...groups.filter((group) => !met.includes(group)),
      { horizontal, vertical: [wall, ...met.flatMap((group) => group.vertical)] },
    ];
  }
  return groups
    .filter(({ horizontal }) => horizontal.length > 1)
    .map((group) => ({ ...group, ...around([...group.horizontal, ...group.vertical]) }));
}

function distinct(positions: number[]): number[] {
  return splitWhere(
    positions.sort((a, b) => a - b),
    (position, previous) => position - previous > 5,
  ).map(([first = 0]) => first);
}

function toTable(lattice: Lattice, fragments: Fragment[]): FoundTable | null {
  const edges = distinct([lattice.left, lattice.right, ...lattice.vertical.map(({ left }) => left)]);
  const levels = distinct([lattice.top, lattice.bottom, ...lattice.horizontal.map(({ top }) => top)]);
  if (edges.length < 3) return null;

  // A cell reaches from its text to the nearest rule on each side, which is how merged cells show.
  const cells = new Map<string, { top: number; bottom: number; first: number; last: number; fragments: Fragment[] }>();
  const nearest = (positions: number[], at: number, drawn: number[]) => {
    const isDrawn = (position: number) => drawn.some((other) => Math.abs(other - position) <= 6);
    const after = positions.findIndex((position) => position > at && isDrawn(position));
    const before = positions.findLastIndex((position) => position <= at && isDrawn(position));
    return [Math.max(0, before), (after < 0 ? positions.length - 1 : after) - 1] as const;
  };
  for (const fragment of fragments) {
    const [x, y] = [centreOf(fragment), middleOf(fragment)];
    const [first, last] = nearest(
      edges,
      x,
      lattice.vertical.filter((wall) => wall.top < y && wall.bottom > y).map(({ left }) => left),
    );
    const [top, bottom] = nearest(
      levels,
      y,
      lattice.horizontal.filter((rule) => rule.left < x && rule.right > x).map(({ top }) => top),
    );
    const key = `${top} ${first}`;
    const cell = cells.get(key) ?? { top, bottom, first, last, fragments: [] };
    cell.fragments.push(fragment);
    cells.set(key, cell);
  }

  const placed = [...cells.values()]
    .sort((a, b) => a.first - b.first)
    .map(({ fragments, ...cell }) => ({ ...cell, lines: toLines(fragments), right: (edges[cell.last + 1] ?? 0) - 4 }));
  const rows: FoundRow[] = [...new Set(placed.map(({ top }) => top))]
    .sort((a, b) => a - b)
    .map((level) => placed.filter(({ top, bottom }) => top <= level && bottom >= level));
  const isSplit = (row: FoundRow) => row.length > 1;
  // Two tall cells side by side are a box with two columns of text.
  if (
    !rows.some(isSplit) ||
    (rows.filter(isSplit).length === 1 && shareOf(rows.filter(isSplit).flat(), ({ lines }) => lines.length > 12) === 1)
  )
    return null;

  const spansAll = (cell?: FoundCell) => cell?.first === 0 && cell.last === edges.length - 2;
  const title =
    spansAll(rows[0]?.[0]) && (rows[0]?.[0]?.lines.length ?? 0) <= 3 && looksLikeHeadings(rows[1] ?? [], rows.slice(2))
      ? (rows.shift()?.[0]?.lines ?? [])
      : [];
  const head = rows.splice(0, countHeadingRows(rows));
  const headingOf = (column: number) =>
    [...new Set(head.flat())]
      .filter(({ first, last }) => first <= column && last >= column)
      .flatMap(({ lines }) => lines);
  const headings = head.length ? edges.slice(1).map((_, column) => headingOf(column)) : null;
  return {
    ...around([lattice]),
    order: fragments[0]?.order ?? 0,
    edges,
    title,
    headings,
    rows: rows.flatMap(unstack),
    subheadings: [],
  };
}

/** Headings go on for another row where one of them spans columns that the next row names singly. */
function countHeadingRows(rows: FoundRow[]): number {
  for (let count = Math.min(MAX_HEADING_ROWS, rows.length - 1); count > 0; count--) {
    const head = rows.slice(0, count);
    const divides = (row: FoundRow, at: number) =>
      at === 0 ||
      head[at - 1]?.some(
        (above) =>
          row.length > 1 &&
          above.last > above.first &&
          row.filter(({ first }) => first >= above.first && first <= above.last).length > 1,
      );
    if (head.every(divides) && looksLikeHeadings([...new Set(head.flat())], rows.slice(count))) return count;
  }
  return 0;
}
