import { around, holds, overlapX, widthOf, type Fragment, type Line, type Rect } from '../geometry.js';
import { toLines } from '../lines.js';
import { shareOf, splitWhere } from '../tally.js';
import { isFigureCaption, isTableCaption, startsWithNoteMark } from '../wrapping.js';
import { looksLikeHeadings, type FoundRow, type FoundTable } from './found-table.js';
import { toColumns } from './heads.js';
import { toCells, toRows, unstack } from './rows.js';
import { takeSubheadings } from './subheadings.js';

const MAX_HEAD_LINES = 6;
const MAX_RULES_TRIED = 80;

const gapsOf = ({ fragments }: Line) =>
  fragments.slice(1).map((fragment, at) => fragment.left - (fragments[at]?.right ?? 0));
/** Wider apart than the words of justified text. */
const isSplit = (line: Line) => gapsOf(line).some((gap) => gap > line.size * (line.bold ? 0.9 : 1.3));
const isCaption = ({ text }: Line) => isTableCaption(text) || isFigureCaption(text);

/** Tables with a rule under their headings and none between their columns, as journals set them. */
export function findRuledTables(fragments: Fragment[], rules: Rect[]): FoundTable[] {
  const tables: FoundTable[] = [];
  const long = rules.filter((rule) => widthOf(rule) > 120).sort((a, b) => a.top - b.top);
  for (const rule of long.slice(0, MAX_RULES_TRIED)) {
    const isPartOfWider = long.some(
      (other) =>
        widthOf(other) > widthOf(rule) + 20 &&
        overlapX(other, rule) > 0 &&
        other.top > rule.top &&
        other.top < rule.top + 45,
    );
    if (isPartOfWider || tables.some((table) => overlapX(table, rule) > 0 && rule.top < table.bottom + 8)) continue;
    const levels = long
      .filter((other) => Math.abs(other.left - rule.left) + Math.abs(other.right - rule.right) < 12)
      .map(({ top }) => top);
    const lines = toLines(
      fragments.filter((fragment) => overlapX(fragment, rule) > 0 && !tables.some((table) => holds(table, fragment))),
    );
    const fits = (line: Line) => line.left > rule.left - 6 && line.right < rule.right + 6;

    const above = lines.filter((line) => line.baseline < rule.top);
    const below = lines.slice(above.length);
    // Some tables have a rule between their caption and their headings, and none after.
    const isTopRule =
      above.slice(-2).some(({ text }) => isTableCaption(text)) &&
      !above.slice(-1).some(isSplit) &&
      below[0]?.bold &&
      !levels.some((y) => y > rule.top + 5 && y < rule.top + 70);
    const head = isTopRule ? below.splice(0, 1) : headAbove(above, rule.top, levels);
    if (!head.some(isSplit) || !head.every(fits)) continue;
    const body = bodyBelow(below, head, levels, fits);
    const found = body.some(isSplit) && toColumns(head, body, rules);
    if (!found) continue;

    const { lines: rest, subheadings } = takeSubheadings(body, found.edges);
    const columns = { ...found, subheadings };
    const slabs = splitWhere(rest, (line, above) => levels.some((y) => y > above.baseline && y < line.baseline));
    const rows =
      slabs.length > 2 ? slabs.flatMap((slab) => slabRows(slab, columns.edges)) : toRows(rest, columns.edges);
    const headRow = toCells(
      head.flatMap((line) => line.fragments),
      columns.edges,
    );
    // Where every row is ruled, the first rule is no sign of headings.
    const isHeaded =
      looksLikeHeadings(headRow, rows) ||
      (slabs.length < body.length / 2 && slabs.length <= 2) ||
      head.every((line) => line.bold);
    tables.push(
      isHeaded
        ? toTable([...head, ...body], columns, rows)
        : toTable([...head, ...body], { ...columns, headings: null }, [headRow, ...rows]),
    );
  }
  return tables;
}

function headAbove(lines: Line[], y: number, levels: number[]): Line[] {
  const ceiling = levels.findLast((level) => level < y - 5) ?? -Infinity;
  const head: Line[] = [];
  for (const line of lines.toReversed()) {
    if (line.baseline < ceiling || isCaption(line) || (head[0]?.top ?? y) - line.bottom > line.size * 1.5) break;
    if (line.fragments.some(({ text }) => text.length > 70) || head.length === MAX_HEAD_LINES)
      return head.length && !isSplit(line) ? fromFirstSplit(head) : [];
    head.unshift(line);
  }
  return (head[0]?.top ?? y) - ceiling < 20 ? head : fromFirstSplit(head);
}

/** With no rule on top, lines that start at the left edge and stand alone are the caption or other text. */
function fromFirstSplit(head: Line[]): Line[] {
  const { left } = around(head);
  return head.slice(head.findLastIndex((line) => !isSplit(line) && line.left < left + 5 && line !== head.at(-1)) + 1);
}

function bodyBelow(lines: Line[], head: Line[], levels: number[], fits: (line: Line) => boolean): Line[] {
  const size = Math.max(...head.map((line) => line.size), lines[0]?.size ?? 0);
  const slabs = splitWhere(lines, (line, above) => levels.some((y) => y > above.baseline && y < line.baseline));
  const second = head.flatMap((line) => line.fragments.slice(1)).sort((a, b) => a.left - b.left)[0];
  const runsAcross = (line: Line) =>
    !isSplit(line) && line.left < around(head).left + size * 2 && line.right > (second?.left ?? 0) + size;
  const body: Line[] = [];
  let above = head.at(-1);
  for (const slab of slabs) {
    const end = slab.findIndex((line, at) => {
      const gap = line.top - ((slab[at - 1] ?? above)?.bottom ?? 0);
      const isNote = !isSplit(line) && startsWithNoteMark(line.text) && line.left < around(head).left + size;
      return (
        !fits(line) ||
        isCaption(line) ||
        isNote ||
        line.size > size * 1.15 ||
        gap > size * (at === 0 && body.length ? 2.2 : 6)
      );
    });
    const kept = end < 0 ? slab : slab.slice(0, end);
    const isClosed = end < 0 && levels.some((y) => y > around(slab).bottom - 3 && y < around(slab).bottom + size * 3);
    if (isClosed && (kept.length <= 2 || shareOf(kept, runsAcross) < 0.5)) body.push(...kept);
    else {
      // With no rule to close it, the table ends where text runs across it and no more rows follow.
      if (body.length && kept[0] && !isSplit(kept[0])) break;
      const lastRow = kept.findLastIndex((line, at) => isSplit(line) && shareOf(kept.slice(0, at), runsAcross) < 0.4);
      const after = kept.findIndex((line, at) => at > lastRow && runsAcross(line));
      body.push(...(after < 0 ? kept : kept.slice(0, after)));
      break;
    }
    above = slab.at(-1);
  }
  return body;
}

/** Between two rules there is one row, unless its first column plainly lists several. */
function slabRows(slab: Line[], edges: number[]): FoundRow[] {
  const rows = toRows(slab, edges);
  const whole = rows.filter((row) => row.length > 1 && row[0]?.first === 0);
  return whole.length > 1
    ? rows
    : unstack(
        toCells(
          slab.flatMap((line) => line.fragments),
          edges,
        ),
      );
}

/** Tables marked only by alignment. Without sure headings and rows, each line stays as it is printed. */
export function findUnruledTables(fragments: Fragment[]): FoundTable[] {
  const lines = toLines(fragments);
  const tables: FoundTable[] = [];
  for (let at = 0; at < lines.length; at++) {
    const head = lines[at];
    if (!head || !isSplit(head) || head.fragments.some(({ text }) => text.length > 60)) continue;
    const body = alignedUnder(head, lines.slice(at + 1, at + 200));
    const columns = body.filter(isSplit).length >= 2 && toColumns([head], body, []);
    if (!columns) continue;
    const headRow = toCells(head.fragments, columns.edges);
    const rows = toRows(body, columns.edges);
    const isHeaded =
      looksLikeHeadings(headRow, rows) || (isTableCaption(lines[at - 1]?.text ?? '') && !/\d/.test(head.text));
    const isRegular =
      shareOf(body.filter(isSplit), (line) => toCells(line.fragments, columns.edges).length === line.fragments.length) >
      0.8;
    if (!isRegular || (!isHeaded && shareOf(body, isSplit) < 0.6)) continue;
    const all = [head, ...body];
    tables.push(
      isHeaded ? toTable(all, columns, rows) : toTable(all, { ...columns, headings: null }, toRows(all, columns.edges)),
    );
    at += body.length;
  }
  return tables;
}

function alignedUnder(head: Line, lines: Line[]): Line[] {
  const covers = (fragment: Fragment) => head.fragments.filter((heading) => overlapX(fragment, heading) > 0).length > 1;
  const end = lines.findIndex((line, at) => {
    const gap = line.top - (lines[at - 1] ?? head).bottom;
    const isNextHead = head.bold && line.bold && isSplit(line) && gap > line.size;
    return (
      line.fragments.some(covers) ||
      isCaption(line) ||
      isNextHead ||
      line.size > head.size * 1.15 ||
      gap > line.size * 2.5
    );
  });
  const body = end < 0 ? lines : lines.slice(0, end);
  const lastRow = body.findLastIndex(isSplit);
  const after = body.findIndex(
    (line, at) =>
      at > lastRow &&
      (line.top - (body[at - 1] ?? head).bottom > line.size * 0.5 ||
        (line.left < head.left + 2 && !/^[(\p{Ll}]/u.test(line.text))),
  );
  return after < 0 ? body : body.slice(0, after);
}

function toTable(
  lines: Line[],
  { edges, headings, subheadings = [] }: Pick<FoundTable, 'edges' | 'headings'> & { subheadings?: Fragment[] },
  rows: FoundRow[],
): FoundTable {
  const table = { ...around(lines), order: lines[0]?.order ?? 0, edges, title: [], subheadings };
  // Cells centred on each other's height leave the rows in doubt, unless rules have settled them.
  const staggered = (line: Line, at: number) =>
    at > 0 && line.baseline - (lines[at - 1]?.baseline ?? 0) < line.size * 0.8;
  const isUnsure = shareOf(lines, staggered) > 0.25 && shareOf(rows, (row) => row.length === edges.length - 1) < 0.7;
  return isUnsure
    ? { ...table, headings: null, rows: lines.map((line) => toCells(line.fragments, edges)) }
    : { ...table, headings, rows };
}
