import { overlapX, widthOf, type Fragment, type Line, type Rect } from '../geometry.js';
import { toLines } from '../lines.js';
import { shareOf } from '../tally.js';
import { isTableCaption } from '../wrapping.js';
import { looksLikeHeadings, type FoundTable } from './found-table.js';
import { toColumns } from './heads.js';
import { isCaption, isHeadLine, isSplit, readBody, toTable } from './open.js';
import { toCells } from './rows.js';

const MAX_LINES = 200;

/** Tables marked only by alignment. */
export function findUnruledTables(fragments: Fragment[]): FoundTable[] {
  const lines = toLines(fragments);
  const tables: FoundTable[] = [];
  for (let at = 0; at < lines.length; at++) {
    const head = lines[at];
    if (!head || !isSplit(head) || head.fragments.some(({ text }) => text.length > 60)) continue;
    const covers = (fragment: Fragment) =>
      head.fragments.filter((heading) => overlapX(fragment, heading) > 0).length > 1;
    const lower = rowsFrom(lines.slice(at + 1, at + MAX_LINES), head, covers);
    const columns = lower.filter(isSplit).length >= (head.bold ? 1 : 2) && toColumns([head], lower, []);
    if (!columns) continue;

    const body = readBody(lower, columns.edges, []);
    const isCaptioned = isTableCaption(lines[at - 1]?.text ?? '') && !/\d/.test(head.text);
    const isHeaded = isCaptioned || looksLikeHeadings(toCells(head.fragments, columns.edges), body.rows);
    const isRegular =
      shareOf(
        lower.filter(isSplit),
        (line) => toCells(line.fragments, columns.edges).length === line.fragments.length,
      ) > 0.8;
    if (!isRegular || (!isHeaded && shareOf(lower, isSplit) < 0.6)) continue;
    const all = [head, ...lower];
    tables.push(
      isHeaded
        ? toTable(all, columns, body)
        : toTable(all, { ...columns, headings: null }, readBody(all, columns.edges, [])),
    );
    at += lower.length;
  }
  return tables;
}

/** Rows at the top of a page that fall into the columns of the table that ended the page before. */
export function findContinuation(fragments: Fragment[], previous: FoundTable, rules: Rect[]): FoundTable[] {
  const { edges } = previous;
  const lines = toLines(fragments).slice(0, MAX_LINES);
  const [first] = lines;
  if (!first || lines.slice(0, 3).some(isHeadLine)) return [];
  const covers = (fragment: Fragment) =>
    edges.slice(1, -1).some((x) => fragment.left < x - 6 && fragment.right > x + 6);
  const rows = rowsFrom(
    lines,
    { ...first, left: previous.left, size: previous.rows.at(-1)?.[0]?.lines[0]?.size ?? 0 },
    covers,
  );
  const isComplete = (line: Line) => toCells(line.fragments, edges).length === line.fragments.length;
  const headed = (previous.headings ?? []).flat().map(({ text }) => text);
  if (
    !rows.slice(0, 3).some(isSplit) ||
    !rows.every(isComplete) ||
    first.fragments.some(({ text }) => headed.includes(text))
  )
    return [];
  const levels = rules.filter((rule) => widthOf(rule) > widthOf(previous) * 0.8).map(({ top }) => top);
  return [toTable(rows, { edges, headings: null }, readBody(rows, edges, levels))];
}

function rowsFrom(lines: Line[], head: Line, covers: (fragment: Fragment) => boolean): Line[] {
  const gapAbove = (line: Line, at: number) => line.top - (lines[at - 1] ?? head).bottom;
  const end = lines.findIndex(
    (line, at) =>
      line.fragments.some(covers) ||
      isCaption(line) ||
      (isHeadLine(line) && at > 0) ||
      line.size > head.size * (line.bold ? 1.05 : 1.15) ||
      gapAbove(line, at) > line.size * 2.5,
  );
  const body = end < 0 ? lines : lines.slice(0, end);
  // Text at the left edge, after a gap or with a capital, is no longer part of the last row.
  const isOutside = (line: Line, at: number) =>
    gapAbove(line, at) > line.size * 0.5 || (line.left < head.left + 2 && !/^[(\p{Ll}]/u.test(line.text));
  const lastRow = body.findLastIndex(isSplit);
  const after = body.findIndex((line, at) => at > lastRow && isOutside(line, at));
  return after < 0 ? body : body.slice(0, after);
}
