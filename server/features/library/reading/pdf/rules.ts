import { OPS, Util } from 'pdfjs-dist/legacy/build/pdf.mjs';
import type { PDFOperatorList } from 'pdfjs-dist/types/src/display/api.js';
import { around, type Rect, type Rules } from './geometry.js';
import { splitWhere } from './tally.js';

const THIN = 3.1;
const JOIN = 4.5;
/** A page with more lines than this is a drawing. */
const MAX_RULES = 600;
const MAX_SEGMENTS = 50_000;
const STROKES = new Set([OPS.stroke, OPS.closeStroke, OPS.fillStroke, OPS.eoFillStroke, OPS.closeFillStroke]);
const FILLS = new Set([OPS.fill, OPS.eoFill]);
// How pdf.js encodes a path: each step's code is followed by this many numbers.
const STEP = { move: 0, line: 1, close: 4 };
const STEP_LENGTHS = [2, 2, 6, 4, 0];

/** The straight lines drawn on a page, whether as strokes or as thin filled bars. */
export function findRules({ fnArray, argsArray }: PDFOperatorList, view: number[]): Rules {
  const segments: Rect[] = [];
  const saved: number[][] = [];
  let matrix = view;
  fnArray.forEach((operator, at) => {
    const args = argsArray[at] as unknown[];
    if (operator === OPS.save || operator === OPS.paintFormXObjectBegin) saved.push(matrix);
    if (operator === OPS.restore || operator === OPS.paintFormXObjectEnd) matrix = saved.pop() ?? view;
    else if (operator === OPS.transform) matrix = Util.transform(matrix, args) as number[];
    else if (operator === OPS.paintFormXObjectBegin && args[0]) matrix = Util.transform(matrix, args[0]) as number[];
    else if (operator === OPS.constructPath && segments.length < MAX_SEGMENTS) {
      const [paint, [path]] = args as [number, [Float32Array | null]];
      if (!path || !(STROKES.has(paint) || FILLS.has(paint))) return;
      for (const edges of outlines(path, matrix)) {
        if (FILLS.has(paint)) segments.push(around(edges));
        else for (const edge of edges) segments.push(edge);
      }
    }
  });
  const flip = ({ left, right, top, bottom }: Rect) => ({ left: top, right: bottom, top: left, bottom: right });
  const horizontal = joinHorizontal(segments);
  const vertical = joinHorizontal(segments.map(flip)).map(flip);
  return horizontal.length + vertical.length > MAX_RULES ? { horizontal: [], vertical: [] } : { horizontal, vertical };
}

/** The straight edges of each part of a path. */
function outlines(path: Float32Array, [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0]: number[]): Rect[][] {
  const parts: Rect[][] = [];
  let start = { left: 0, right: 0, top: 0, bottom: 0 };
  let pen = start;
  for (let at = 0; at < path.length;) {
    const step = path[at] ?? STEP.close;
    at += 1 + (STEP_LENGTHS[step] ?? 0);
    const [x, y] = [path[at - 2] ?? 0, path[at - 1] ?? 0];
    const [left, top] = [a * x + c * y + e, b * x + d * y + f];
    const point = step === STEP.close ? start : { left, right: left, top, bottom: top };
    if (step === STEP.move) {
      start = point;
      parts.push([]);
    } else if (step === STEP.line || step === STEP.close) parts.at(-1)?.push(around([pen, point]));
    pen = point;
  }
  return parts.filter((edges) => edges.length);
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
