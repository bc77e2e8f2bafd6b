import type { Cell, Located, Table } from '../../blocks.js';
import { listMarker } from '../../list-marker.js';
import type { FlowTable } from '../flow.js';
import type { Fragment, Line } from '../geometry.js';
import type { JoinLines } from '../join.js';
import { endsSentence, endsUnfinished, isFull, opensItemInCell } from '../wrapping.js';
import type { FoundCell, FoundRow } from './found-table.js';
import { wordOver } from './subheadings.js';

/** A row label that the rows under it belong to. */
type Group = { text: string; indent: number; size: number; bold: boolean; alone: boolean; heads: boolean };

/** A table that the next page may carry on. */
export type OpenTable = {
  block: Table;
  source: FlowTable;
  headings: string[];
  groups: Group[];
  label: Cell | null;
  subheadings: Fragment[];
};

const MAX_GROUP_LENGTH = 200;
const COLUMN_DRIFT = 15;

const headingsOf = (table: FlowTable, join: JoinLines) =>
  table.headings?.map((lines) => join(lines.map((line) => ({ ...line, page: table.page }))).text);

export function openTable(source: FlowTable, caption: Located, join: JoinLines): OpenTable {
  const block: Table = { kind: 'table', caption, rows: [] };
  return { block, source, headings: headingsOf(source, join) ?? [], groups: [], label: null, subheadings: [] };
}

/** The next page carries a table on if it repeats the headings, or has none and the same columns. */
export function continues(open: OpenTable, next: FlowTable, join: JoinLines): boolean {
  const { edges, page } = open.source;
  if (next.page.number !== page.number + 1 || next.edges.length !== edges.length) return false;
  const headings = headingsOf(next, join);
  const bare = (texts: string[]) => texts.join().replace(/[^\p{L}\d,]/gu, '');
  if (headings) return bare(headings) === bare(open.headings);
  const shift = (next.edges[0] ?? 0) - (edges[0] ?? 0);

  return edges.slice(0, -1).every((edge, at) => Math.abs((next.edges[at] ?? 0) - shift - edge) < COLUMN_DRIFT);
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

  table.rows.forEach((row, at) => {
    const cells = row.flatMap((cell): Cell[] => {
      const parts = cell.first > 0 && cell.lines.length === 1 ? (cell.lines[0]?.fragments ?? []) : [];
      const names = parts.map(
        (part) =>
          wordOver(
            table.subheadings.filter(({ top }) => top < part.top),
            part,
          ) ?? wordOver(open.subheadings, part),
      );
      if (parts.length < 2 || names.includes(undefined)) return [{ ...read(cell), heading: headingOf(cell) }];
      return parts.map((part, index) => ({
        ...join([{ ...part, page: table.page }]),
        heading: `${headingOf(cell)} ${names[index]}`.trim(),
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
  if (table.subheadings.length) open.subheadings = table.subheadings;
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
    alone: cell.last === table.edges.length - 2,
    heads: row.length === 1,
  };
}

/** Centred or ragged labels have indents too, so a row with values of its own heads only marked rows. */
function outranks(parent: Group, child: Group): boolean {
  if (parent.bold && Math.abs(parent.size - child.size) > 0.5) return parent.size > child.size;
  if (parent.alone !== child.alone) return parent.alone;
  if (!parent.heads && !listMarker(child.text)) return false;
  return parent.bold === child.bold ? child.indent > parent.indent + child.size * 0.45 : parent.bold;
}

/** Entries on lines of their own must not run together as if they were one dose. */
function separator(above: Line, line: Line, margin: number): string | null {
  if (endsSentence(above.text) || endsUnfinished(above.text) || above.text.endsWith(';')) return null;
  const bothFigures = /\d$/.test(above.text) && /^\d/.test(line.text);
  const bothEntries = [above, line].every(
    ({ text }) =>
      /^\p{Lu}\p{Ll}{2}[^.]*? \d+(?:\.\d+)? ?\p{L}/u.test(text.slice(0, 100)) || /^\d+(?:\.\d+)? ?\p{L}/u.test(text),
  );
  return bothFigures ||
    (bothEntries && /^\p{Lu}/u.test(line.text)) ||
    (listMarker(line.text)
      ? opensItemInCell(above, line, margin)
      : !/^[(\p{Ll}]/u.test(line.text) && !isFull(above, line, margin))
    ? '; '
    : null;
}
