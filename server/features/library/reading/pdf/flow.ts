import { isText, toRegions, type Region } from './columns.js';
import { around, holds, type Fragment, type Line, type Page, type Rect } from './geometry.js';
import { toLines } from './lines.js';
import { centredStacks, stacksSideBySide, type Stack } from './stacks.js';
import type { FoundTable } from './tables/found-table.js';
import { findGrids } from './tables/grid.js';
import { findRuledTables } from './tables/ruled.js';
import { findContinuation, findUnruledTables } from './tables/unruled.js';

/** A line in reading order. Lines share a `column` object when they stand in the same stretch of the page. */
export type FlowLine = Line & { page: Page; column: Rect; frame: Rect | undefined; floats?: boolean };
export type FlowTable = FoundTable & { page: Page };
export type Flow = (FlowLine | FlowTable)[];

/** Looking for tables and columns among more fragments than this would take too long. */
const MAX_FRAGMENTS = 4000;

/** `unfinished` is a table with nothing after it on the page before. */
export function toFlow(page: Page, unfinished?: FoundTable): Flow {
  const isCrowded = page.fragments.length > MAX_FRAGMENTS;
  const { tables: grids, frames } = isCrowded ? { tables: [], frames: [] } : findGrids(page);
  const lines = (fragments: Fragment[], column: Rect) =>
    toLines(fragments).map((line) => ({ ...line, page, column, frame: frames.find((frame) => holds(frame, line)) }));
  if (isCrowded) return lines(page.fragments, around(page.fragments));

  const gridTop = around(grids).top;
  const carried = unfinished
    ? findContinuation(
        page.fragments.filter(({ top }) => top < gridTop - 2),
        unfinished,
        page.rules.withShades,
      )
    : [];
  const ruled = [
    ...carried,
    ...findRuledTables(outside(page.fragments, [...grids, ...carried]), page.rules.withShades),
  ];
  const loose = outside(page.fragments, [...grids, ...ruled]);
  const centred = centredStacks(loose);

  const flow = toRegions([...without(loose, centred), ...centred, ...grids, ...ruled], page).flatMap((region) => {
    const text = region.pieces.filter(isText);
    const stacked = new Set(stacksSideBySide(text).flatMap(({ stack }) => stack));
    // With no headings to show for it, wrapped text side by side is more likely a figure than a table.
    const unruled = findUnruledTables(text).filter(
      (table) => table.headings || ![...stacked].some((fragment) => holds(table, fragment)),
    );
    const prose = outside(text, unruled);
    const apart = stacksSideBySide(prose);
    const units: Flow[] = [
      ...[...region.pieces, ...unruled].flatMap((piece) => ('rows' in piece ? [[{ ...piece, page }]] : [])),
      ...[...region.pieces, ...apart].flatMap((piece) =>
        'stack' in piece
          ? [lines(piece.stack, around([piece])).map((line) => ({ ...line, floats: line.frame !== undefined }))]
          : [],
      ),
      ...lines(without(prose, apart), marginsOf(region, page)).map((line) => [line]),
    ];
    return units
      .map((unit) => ({ unit, ...around(unit) }))
      .sort((a, b) => a.top - b.top)
      .flatMap(({ unit }) => unit);
  });
  const sideways = outside(
    page.sideways.map((run) => ({ ...run, runs: [run] })),
    grids,
  );
  return [
    ...flow,
    ...sideways.map((run) => ({ ...run, fragments: [run], page, column: around([run]), frame: undefined })),
  ];
}

/** On a page of short lines, the longest does not mark the margin. */
function marginsOf({ pieces, isColumn }: Region, page: Page): Rect {
  const rect = around(pieces);
  return isColumn ? rect : { ...rect, right: Math.max(rect.right, Math.min(page.width * 0.8, page.width - rect.left)) };
}

function outside(fragments: Fragment[], tables: Rect[]): Fragment[] {
  return fragments.filter((fragment) => !tables.some((table) => holds(table, fragment)));
}

function without(fragments: Fragment[], stacks: Stack[]): Fragment[] {
  const taken = new Set(stacks.flatMap(({ stack }) => stack));
  return fragments.filter((fragment) => !taken.has(fragment));
}
