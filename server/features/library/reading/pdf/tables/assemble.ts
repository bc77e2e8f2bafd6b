import type { Cell, Located, Table } from '../../blocks.js';
import { listMarker } from '../../list-marker.js';
import type { FlowTable } from '../flow.js';
import { centreOf, type Line } from '../geometry.js';
import type { JoinLines } from '../join.js';
import { endsSentence, endsUnfinished, isFull } from '../wrapping.js';
import { wordsOf, type FoundCell, type FoundRow } from './found-table.js';
import { wordOver } from './rows.js';

/** A row label that the rows under it belong to. */
type Group = { text: string; indent: number; size: number; bold: boolean; alone: boolean; heads: boolean };

/** A table that the next page may carry on. */
export type OpenTable = { block: Table; source: FlowTable; headings: string[]; groups: Group[]; label: Cell | null };

const MAX_GROUP_LENGTH = 200;

const headingsOf = (table: FlowTable, join: JoinLines) =>
  table.headings?.map((lines) => join(lines.map((line) => ({ ...line, page: table.page }))).text);

export function openTable(source: FlowTable, caption: Located, join: JoinLines): OpenTable {
  const block: Table = { kind: 'table', caption, rows: [] };
  return { block, source, headings: headingsOf(source, join) ?? [], groups: [], label: null };
}

/** The next page carries a table on if it repeats the headings, or has none and the same columns. */
export function continues(open: OpenTable, next: FlowTable, join: JoinLines): boolean {
  const { edges, page } = open.source;
  if (next.page.number !== page.number + 1 || next.edges.length !== edges.length) return false;
  const headings = headingsOf(next, join);
  const bare = (texts: string[]) => texts.join().replace(/[^\p{L}\d,]/gu, '');
  if (headings) return bare(headings) === bare(open.headings);
  const shift = (next.edges[0] ?? 0) - (edges[0] ?? 0);
  const tolerance = open.source.right === edges.at(-1) && !open.source.title.length ? 30 : 6;
  return edges.slice(0, -1).every((edge, at) => Math.abs((next.edges[at] ?? 0) - shift - edge) < tolerance);
}

export function addRows(open: OpenTable, table: FlowTable, join: JoinLines): void {
  const read = (cell: FoundCell) =>
    join(
      cell.lines.map((line) => ({ ...line, page: table.page })),
      (above, line) => separator(above, line, cell.right),
    );
  const headingOf = ({ first, last }: FoundCell) =>
    first === 0 && last > 0 && last === table.edges.length - 2
      ? ''
      : [...new Set(open.headings.slice(first, last + 1))].filter(Boolean).join(' / ');
  let subheadings: Line[] = [];

  table.rows.forEach((found, at) => {
    const isSubhead = namesParts(found, table.rows.slice(at + 1, at + 4));
    if (isSubhead)
      subheadings = found.flatMap((cell) => (cell.first > 0 && isWords(cell) ? cell.lines.slice(0, 1) : []));
    const row = isSubhead ? found.filter((cell) => cell.first === 0 || !isWords(cell)) : found;
    const cells = row.flatMap((cell): Cell[] => {
      const parts = partsOf(cell).map((part) => ({
        part,
        name: subheadings.map((line) => wordOver(line, centreOf(part))).join(''),
      }));
      if (parts.length < 2 || parts.some(({ name }) => !name)) return [{ ...read(cell), heading: headingOf(cell) }];
      return parts.map(({ part, name }) => ({
        ...join([{ ...part, page: table.page }]),
        heading: `${headingOf(cell)} ${name}`.trim(),
      }));
    });
    const [label] = cells;
    const group = groupOf(row, table, label?.text ?? '');
    if (!label || !group) {
      // A row cut by the page break still belongs to its label.
      const carried = at === 0 && open.label && row[0]?.first !== 0 ? [{ ...open.label, spans: [] }] : [];
      if (label) open.block.rows.push([...carried, ...cells]);
      return;
    }
    open.groups = open.groups.filter((parent) => outranks(parent, group));
    label.text = [...open.groups.map(({ text }) => text), label.text].join(' › ');
    if (group.text.length <= MAX_GROUP_LENGTH) open.groups.push(group);
    open.label = label;
    // A bare label is not a row of its own once the rows under it carry it.
    const previous = open.block.rows.at(-1);
    if (previous?.length === 1 && label.text.startsWith(`${previous[0]?.text} › `)) open.block.rows.pop();
    open.block.rows.push(cells);
  });
  open.source = table;
}

function groupOf(row: FoundRow, table: FlowTable, text: string): Group | null {
  const [cell] = row;
  const line = cell?.lines[0];
  if (!line || cell.first !== 0 || (row.length === 1 && cell.last > 0 && /\.$/.test(text))) return null;
  const bold = line.runs[0]?.bold ?? false;
  return {
    text,
    indent: line.left - table.left,
    size: line.size,
    bold,
    alone: row.length === 1 && cell.last > 0,
    heads: row.length === 1,
  };
}

/** Only indents at the start of left-aligned labels count, and a row with values heads only a marked or plainer one. */
function outranks(parent: Group, child: Group): boolean {
  if (Math.abs(parent.size - child.size) > 0.5 && parent.bold) return parent.size > child.size;
  if (parent.alone !== child.alone && (parent.bold || !child.bold) && parent.alone)
    return parent.bold !== child.bold || !listMarker(parent.text);
  if (parent.bold !== child.bold) return parent.bold && (parent.heads || listMarker(child.text) !== null);
  return child.indent > parent.indent + child.size * 0.6 && (parent.heads || listMarker(child.text) !== null);
}

const isWords = (cell: FoundCell) => /^[\p{L} ]{2,80}$/u.test(wordsOf(cell)) && cell.lines.length === 1;

/** The separate values that a one-line cell holds side by side. */
const partsOf = ({ lines, first }: FoundCell) =>
  (first > 0 && lines.length === 1 ? (lines[0]?.fragments.filter(({ text }) => text.length <= 12) ?? []) : []).filter(
    (_, __, parts) => parts.length === lines[0]?.fragments.length,
  );

/** Words over figures that share a column divide it for the rows that follow. */
function namesParts(row: FoundRow, below: FoundRow[]): boolean {
  const names = row.flatMap((cell) => (cell.first > 0 && isWords(cell) ? cell.lines : []));
  const values = below.find((cells) => cells.length > 1) ?? [];
  return values.some(
    (cell) =>
      partsOf(cell).length > 1 &&
      partsOf(cell).every((part) => /\d/.test(part.text) && names.some((line) => wordOver(line, centreOf(part)))),
  );
}

/** Entries on lines of their own must not run together as if they were one dose. */
function separator(above: Line, line: Line, margin: number): string | null {
  if (endsSentence(above.text) || endsUnfinished(above.text) || above.text.endsWith(';')) return null;
  const bothFigures = /\d$/.test(above.text) && /^\d/.test(line.text);
  return bothFigures || listMarker(line.text) || (!/^[(\p{Ll}]/u.test(line.text) && !isFull(above, line, margin))
    ? '; '
    : null;
}
