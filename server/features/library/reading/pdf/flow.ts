import { isText, toRegions, type Region } from './columns.js';
import {
  around,
  holds,
  overlapX,
  overlapY,
  widthOf,
  type Fragment,
  type Line,
  type Page,
  type Rect,
} from './geometry.js';
import { toLines } from './lines.js';
import type { FoundTable } from './tables/found-table.js';
import { findGrids } from './tables/grid.js';
import { findRuledTables, findUnruledTables } from './tables/open.js';
import { splitWhere } from './tally.js';
import { startsLowerCase } from './wrapping.js';

/** A line in reading order. Lines share a `column` object when they stand in the same stretch of the page. */
export type FlowLine = Line & { page: Page; column: Rect; frame: Rect | undefined };
export type FlowTable = FoundTable & { page: Page };
export type Flow = (FlowLine | FlowTable)[];

/** Looking for tables and columns among more fragments than this would take too long. */
const MAX_FRAGMENTS = 4000;

export function toFlow(page: Page): Flow {
  const lines = (fragments: Fragment[], column: Rect, frames: Rect[] = []) =>
    toLines(fragments).map((line) => ({ ...line, page, column, frame: frames.find((frame) => holds(frame, line)) }));
  if (page.fragments.length > MAX_FRAGMENTS) return lines(page.fragments, around(page.fragments));

  const outside = (fragments: Fragment[], tables: Rect[]) =>
    fragments.filter((fragment) => !tables.some((table) => holds(table, fragment)));
  const { tables: grids, frames } = findGrids(page);
  const ruled = findRuledTables(outside(page.fragments, grids), page.rules.horizontal);
  const found = [...grids, ...ruled];

  const flow = toRegions([...outside(page.fragments, found), ...found], page).flatMap((region) => {
    const text = region.pieces.filter(isText);
    const unruled = findUnruledTables(text);
    const tables = [...region.pieces.filter((piece): piece is FoundTable => !isText(piece)), ...unruled];
    const prose = outside(text, unruled);
    const apart = sideBySide(prose);
    const taken = new Set(apart.flat());
    const units: Flow[] = [
      ...tables.map((table) => [{ ...table, page }]),
      ...apart.map((stack) => lines(stack, around(stack))),
      ...lines(
        prose.filter((fragment) => !taken.has(fragment)),
        marginsOf(region, page),
        frames,
      ).map((line) => [line]),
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

/** Blocks of wrapped text that stand beside each other, as in a flowchart. Each is read through before the next. */
function sideBySide(fragments: Fragment[]): Fragment[][] {
  const stacks = splitWhere(
    fragments.toSorted((a, b) => a.order - b.order),
    (fragment, above) => {
      const step = fragment.baseline - above.baseline;
      return step < above.size * 0.7 || step > above.size * 1.6 || overlapX(fragment, above) <= 0;
    },
  )
    .filter((stack) => stack.length > 1)
    .map((stack) => ({ stack, ...around(stack), wraps: stack.slice(1).some(({ text }) => startsLowerCase(text)) }));
  return stacks
    .filter((one) =>
      stacks.some(
        (other) =>
          overlapY(one, other) > 2 && overlapX(one, other) < -Math.min(8, widthOf(one)) && (one.wraps || other.wraps),
      ),
    )
    .map(({ stack }) => stack);
}
