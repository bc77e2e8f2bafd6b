import { around, holds, overlapX, widthOf, type Fragment, type Line, type Rect } from '../geometry.js';
import { toLines } from '../lines.js';
import { shareOf } from '../tally.js';
import { isTableCaption, startsWithNoteMark } from '../wrapping.js';
import { looksLikeHeadings, type FoundTable } from './found-table.js';
import { toColumns } from './heads.js';
import { fragmentsOf, isCaption, isHeadLine, isSplit, readBody, toSlabs, toTable } from './open.js';
import { toCells } from './rows.js';

const MAX_HEAD_LINES = 6;
const MAX_RULES_TRIED = 80;

/** Tables with a rule or a change of shade under their headings, and no rules between their columns. */
export function findRuledTables(fragments: Fragment[], rules: Rect[]): FoundTable[] {
  const tables: FoundTable[] = [];
  const long = rules.filter((rule) => widthOf(rule) > 120).sort((a, b) => a.top - b.top);
  for (const rule of long.slice(0, MAX_RULES_TRIED)) {
    const isUnderSpanner = long.some(
      (other) =>
        widthOf(other) > widthOf(rule) + 20 &&
        overlapX(other, rule) > 0 &&
        other.top > rule.top &&
        other.top < rule.top + 45,
    );
    if (isUnderSpanner || tables.some((table) => overlapX(table, rule) > 0 && rule.top < table.bottom + 8)) continue;
    const levels = long
      .filter((other) => Math.abs(other.left - rule.left) + Math.abs(other.right - rule.right) < 12)
      .map(({ top }) => top);
    const lines = toLines(
      fragments.filter((fragment) => overlapX(fragment, rule) > 0 && !tables.some((table) => holds(table, fragment))),
    );
    const table = tableAt(rule, lines, levels, rules);
    if (table) tables.push(table);
  }
  return tables;
}

function tableAt(rule: Rect, lines: Line[], levels: number[], rules: Rect[]): FoundTable | null {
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
  if (!head.some(isSplit) || !head.every(fits)) return null;
  const lower = bodyBelow(below, head, levels, fits);
  const columns = lower.some(isSplit) && toColumns(head, lower, rules);
  if (!columns) return null;

  const body = readBody(lower, columns.edges, levels);
  const headRow = toCells(fragmentsOf(head), columns.edges);
  // Where every row is ruled, the first rule is no sign of headings.
  const isOnlyRule = body.rows.length > toSlabs(lower, levels).length * 2;
  const all = [...head, ...lower];
  if (isOnlyRule || head.every((line) => line.bold) || looksLikeHeadings(headRow, body.rows))
    return toTable(all, columns, body);
  return toTable(all, { ...columns, headings: null }, { ...body, rows: [headRow, ...body.rows] });
}

function headAbove(lines: Line[], y: number, levels: number[]): Line[] {
  const ceiling = levels.findLast((level) => level < y - 5) ?? -Infinity;
  const head: Line[] = [];
  for (const line of lines.toReversed()) {
    if (line.baseline < ceiling || isCaption(line) || (head[0]?.top ?? y) - line.bottom > line.size * 1.5) break;
    if (line.fragments.some(({ text }) => text.length > 70) || head.length === MAX_HEAD_LINES) {
      return isSplit(line) && withoutText(head).length === head.length ? [] : withoutText(head);
    }
    head.unshift(line);
  }
  const isTight = head.every((line, at) => line.top - (head[at - 1]?.bottom ?? Infinity) < line.size * 0.8);
  return isTight && (head[0]?.top ?? y) - ceiling < 12 ? head : withoutText(head);
}

/** With no rule on top, lines that start at the left edge and stand alone are the caption or other text. */
function withoutText(head: Line[]): Line[] {
  const { left } = around(head);
  return head.slice(head.findLastIndex((line) => !isSplit(line) && line.left < left + 8 && line !== head.at(-1)) + 1);
}

function bodyBelow(lines: Line[], head: Line[], levels: number[], fits: (line: Line) => boolean): Line[] {
  const size = Math.max(...head.map((line) => line.size), lines[0]?.size ?? 0);
  const { left } = around(head);
  const second = Math.min(...head.map((line) => line.fragments[1]?.left ?? Infinity));
  const runsAcross = (line: Line) =>
    line.fragments.length === 1 && line.left < left + size * 2 && line.right > second + size;
  const slabs: Line[][] = [];
  for (const slab of toSlabs(lines, levels)) {
    const end = slab.findIndex((line, at) => {
      const gap = line.top - ((slab[at - 1] ?? slabs.at(-1)?.at(-1) ?? head.at(-1))?.bottom ?? 0);
      const isNote = !isSplit(line) && startsWithNoteMark(line.text) && line.left < left + size;
      const isNextHead = isHeadLine(line) && line !== lines[0];
      return (
        !fits(line) ||
        isCaption(line) ||
        isNote ||
        isNextHead ||
        line.size > size * 1.15 ||
        gap > size * (at === 0 && slabs.length ? 2.2 : 6)
      );
    });
    const kept = end < 0 ? slab : slab.slice(0, end);
    const isClosed = end < 0 && levels.some((y) => y > around(slab).bottom - 3 && y < around(slab).bottom + size * 3);
    if (isClosed && (kept.length <= 2 || shareOf(kept, runsAcross) < 0.5)) {
      slabs.push(kept);
      continue;
    }
    // With no rule to close it, the table ends after its last row, at a gap or where text runs across it.
    if (slabs.length && kept.slice(0, 3).find((line) => isSplit(line) || runsAcross(line))?.fragments.length === 1)
      break;
    if (slabs.length && !kept.slice(0, 3).some(isSplit)) break;
    const lastRow = kept.findLastIndex((line, at) => isSplit(line) && shareOf(kept.slice(0, at), runsAcross) < 0.4);
    const after = kept.findIndex(
      (line, at) =>
        at > lastRow &&
        (runsAcross(line) || (line.left < left + size && line.top - (kept[at - 1]?.bottom ?? line.top) > size * 0.6)),
    );
    slabs.push(after < 0 ? kept : kept.slice(0, after));
    break;
  }
  return slabs.slice(0, slabs.findLastIndex((slab) => slab.some((line) => line.fragments.length > 1)) + 1).flat();
}
