import { centreOf, holds, widthOf, type Rect, type Rules } from './geometry.js';
import type { Shape } from './shapes.js';
import { splitWhere } from './tally.js';

const THIN = 3.1;
const JOIN = 4.5;
/** A page with more lines than this is a drawing. */
const MAX_RULES = 600;

/** The straight lines drawn on a page, whether as strokes or as thin filled bars, and the edges of shaded bands. */
export function findRules(shapes: Shape[]): Rules {
  const segments = shapes.flatMap((shape) => (shape.fill ? [shape] : shape.edges));
  const flip = ({ left, right, top, bottom }: Rect) => ({ left: top, right: bottom, top: left, bottom: right });
  const horizontal = joinHorizontal(segments);
  const vertical = joinHorizontal(segments.map(flip)).map(flip);
  if (horizontal.length + vertical.length > MAX_RULES) return { horizontal: [], vertical: [], withShades: [] };
  return { horizontal, vertical, withShades: joinHorizontal([...horizontal, ...shadeEdges(shapes)]) };
}

/** Word shades a cell line by line, so an edge counts only where the colour changes. */
function shadeEdges(shapes: Shape[]): Rect[] {
  const shades = shapes.filter(
    (shape) =>
      shape.fill &&
      shape.fill !== '#ffffff' &&
      shape.edges.length >= 3 &&
      shape.bottom - shape.top > 6 &&
      widthOf(shape) > 10,
  );
  if (shades.length > MAX_RULES) return [];
  return shades.flatMap((shade) =>
    [
      [shade.top, -1],
      [shade.bottom, 1],
    ].flatMap(([y = 0, outwards = 0]) => {
      const beyond = { left: centreOf(shade), right: centreOf(shade), top: y + outwards, bottom: y + outwards };
      return shades.some((other) => other.fill === shade.fill && holds(other, beyond))
        ? []
        : [{ left: shade.left, right: shade.right, top: y, bottom: y }];
    }),
  );
}

/** Tables are often ruled cell by cell, so lines that continue each other become one. */
function joinHorizontal(segments: Rect[]): Rect[] {
  const level = segments
    .filter(({ left, right, top, bottom }) => bottom - top <= THIN && right - left > THIN)
    .map((rect) => ({ ...rect, top: (rect.top + rect.bottom) / 2 }))
    .sort((a, b) => a.top - b.top);
  const joined: Rect[] = [];
  for (const row of splitWhere(level, (rule, _, [first = rule]) => rule.top - first.top > 1.5)) {
    const y = row[0]?.top ?? 0;
    let open: Rect | undefined;
    for (const { left, right } of row.sort((a, b) => a.left - b.left)) {
      if (open && left <= open.right + JOIN) open.right = Math.max(open.right, right);
      else joined.push((open = { left, right, top: y, bottom: y }));
    }
  }
  return joined.filter(({ left, right }) => right - left > 6);
}
