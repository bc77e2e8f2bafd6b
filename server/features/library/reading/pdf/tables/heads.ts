import { around, centreOf, overlapX, widthOf, type Fragment, type Line, type Rect } from '../geometry.js';
import { toLines } from '../lines.js';

type Column = Rect & { heading: Fragment[] };

/** The columns that a table's headings name, and the edges between them. Null when the body does not agree. */
export function toColumns(head: Line[], body: Line[], rules: Rect[]): { edges: number[]; headings: Line[][] } | null {
  const columns = namedColumns(head, rules);
  const cells = body.filter((line) => line.fragments.length > 1).flatMap((line) => line.fragments);
  const [first] = columns;
  if (!first) return null;
  // The column of row labels often has no heading.
  const labels = body.flatMap(({ fragments: [label, next] }) =>
    label && next && label.right < first.left && next.left < first.right ? [label] : [],
  );
  if (labels.length > body.filter((line) => line.fragments.length > 1).length / 2)
    columns.unshift({ ...around(labels), heading: [] });
  if (columns.length < 2) return null;

  const all = around([...head, ...body]);
  const inner = columns.slice(1).map((column, at) => clearestGap(columns[at] ?? column, column, cells));
  const crossing = cells.filter((cell) => inner.some((x) => cell.left < x - 3 && cell.right > x + 3));
  if (crossing.length > cells.length * 0.2) return null;
  return { edges: [all.left, ...inner, all.right], headings: columns.map(({ heading }) => toLines(heading)) };
}

/** Works upwards: a heading over several columns, or with a rule under it that covers them, belongs to each. */
function namedColumns(head: Line[], rules: Rect[]): Column[] {
  const columns: Column[] = [];
  for (const line of head.toReversed()) {
    const known = [...columns];
    for (const fragment of line.fragments) {
      const rule = rules.find(
        (rule) =>
          rule.top > fragment.baseline &&
          rule.top < fragment.baseline + fragment.size &&
          overlapX(rule, fragment) > 0 &&
          widthOf(rule) < widthOf(around(head)) * 0.9,
      );
      const shares = rule && line.fragments.filter((other) => overlapX(rule, other) > 0);
      const nearestIs = (column: Column) =>
        (shares ?? []).every(
          (other) => Math.abs(centreOf(other) - centreOf(column)) >= Math.abs(centreOf(fragment) - centreOf(column)),
        );
      let below = known.filter((column) =>
        rule ? overlapX(rule, column) > widthOf(column) / 2 && nearestIs(column) : overlapX(fragment, column) > 0,
      );
      if (below.length === 0) below = straddled(fragment, known);
      for (const column of below) column.heading.push(fragment);
      if (below.length === 0) columns.push({ ...around([fragment]), heading: [fragment] });
    }
  }
  return columns.sort((a, b) => a.left - b.left);
}

/** The two columns that a heading is centred over, when there is no room for a column of its own between them. */
function straddled(fragment: Fragment, columns: Column[]): Column[] {
  const sorted = columns.toSorted((a, b) => a.left - b.left);
  const [left, right] = [
    sorted.findLast((column) => column.right <= fragment.left),
    sorted.find((column) => column.left >= fragment.right),
  ];
  return left && right && right.left - left.right < widthOf(fragment) + fragment.size * 1.5 ? [left, right] : [];
}

/** The middle of the widest strip between two headings that the fewest cells reach into. */
function clearestGap(left: Column, right: Column, cells: Fragment[]): number {
  const [from, to] = [left.heading.length ? left.right - 2 : centreOf(left), right.left + 2];
  const stops = [from, to, ...cells.flatMap((cell) => [cell.left, cell.right]).filter((x) => x > from && x < to)];
  const sorted = [...new Set(stops.map(Math.round))].sort((a, b) => a - b);
  const strips = sorted.slice(1).map((end, at) => {
    const width = end - (sorted[at] ?? end);
    const x = end - width / 2;
    return { x, width, crossed: cells.filter((cell) => cell.left < x && cell.right > x).length };
  });
  return strips.sort((a, b) => a.crossed - b.crossed || b.width - a.width)[0]?.x ?? to;
}
