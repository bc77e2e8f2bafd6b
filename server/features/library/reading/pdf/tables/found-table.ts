import type { Fragment, Line, Rect } from '../geometry.js';

/** A cell covers the columns `first` to `last`. One that spans rows appears in each of them. */
export type FoundCell = { lines: Line[]; first: number; last: number; right: number };
export type FoundRow = FoundCell[];

/** One page's worth of a table. */
export type FoundTable = Rect & {
  order: number;
  /** Where each column starts, and where the last one ends. */
  edges: number[];
  /** A row across the whole table, above its headings. */
  title: Line[];
  /** For each column, the lines of its heading; null when the table shows none, or none that can be trusted. */
  headings: Line[][] | null;
  rows: FoundRow[];
  /** Words part-way down that divide a column. */
  subheadings: Fragment[];
};

export const wordsOf = ({ lines }: FoundCell) => lines.map(({ text }) => text).join(' ');

/** Taking a row of data for headings would label every dose below it wrongly, so this asks for evidence. */
export function looksLikeHeadings(row: FoundRow, below: FoundRow[]): boolean {
  if (row.length < 2 || below.length === 0 || row.some((cell) => wordsOf(cell).length > 150)) return false;
  const isBold = (cells: FoundRow) => cells.every(({ lines }) => lines[0]?.bold);
  if (isBold(row) && !below.every(isBold)) return true;
  if (row.some((cell) => /\d/.test(wordsOf(cell).replace(/\(.*\)|\[\w+\]/g, '')) || wordsOf(cell).length > 40))
    return false;
  // Bold down the first column only marks a list of labels and their values.
  if (row[0]?.first === 0 && row[0].lines[0]?.bold && !isBold(row)) return false;
  return row.some(({ first }) => {
    const cells = below.flatMap((cells) => cells.filter((cell) => cell.first === first));
    return cells.length >= 2 && cells.filter((cell) => /\d/.test(wordsOf(cell))).length >= cells.length * 0.8;
  });
}
