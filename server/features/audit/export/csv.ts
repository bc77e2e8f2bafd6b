import type { ChainRecord } from '../chain/format.js';

const COLUMNS = [
  'id',
  'at',
  'action',
  'outcome',
  'actorId',
  'actorRoles',
  'targetId',
  'address',
  'traceId',
  'details',
] as const;

/** The byte order mark makes Excel read the file as UTF-8. */
export const CSV_HEADER = `\uFEFF${COLUMNS.join(',')}\r\n`;

/** A spreadsheet runs a cell that starts like this, quoted or not. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function cell(text: string | null): string {
  return text === null ? '' : `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

export function csvRow(record: ChainRecord): string {
  // In some locales a spreadsheet splits at semicolons, so text after one could start a cell.
  const details = JSON.stringify(record.details).replaceAll(';', '\\u003b');
  const texts = { ...record, actorRoles: record.actorRoles.join(' '), details };
  return `${COLUMNS.map((column) => cell(texts[column])).join(',')}\r\n`;
}
