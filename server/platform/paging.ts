import type { Knex } from 'knex';
import { z } from 'zod';
import { AppError } from './errors.js';

export const PageQuery = z.object({
  cursor: z.string().max(1000).optional(),
  limit: z.coerce.number().int().min(1).max(500).default(100),
});
export type PageQuery = z.output<typeof PageQuery>;

export function pageOf<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

const KEY_TYPES = {
  uuid: z.guid(),
  int: z.int32(),
  bigint: z.int(),
  text: z.string().refine((text) => !text.includes('\0')),
  time: z.iso.datetime({ precision: 3 }).refine((time) => !time.startsWith('0000')),
};

interface Order {
  /** Columns that together are unique, each with its type. The row must hold each under its last name part. */
  by: Record<string, keyof typeof KEY_TYPES>;
  descending?: boolean;
}

/** Keyset paging: as quick on the last page as on the first, and steady while rows are added. */
export async function fetchPage<Row extends object>(query: Knex.QueryBuilder, page: PageQuery, order: Order) {
  const columns = Object.keys(order.by);
  if (page.cursor) {
    const tuple = (mark: string) => `(${columns.map(() => mark).join(', ')})`;
    const after = readCursor(page.cursor, order);
    query.whereRaw(`${tuple('??')} ${order.descending ? '<' : '>'} ${tuple('?')}`, [...columns, ...after]);
  }
  const direction = order.descending ? 'desc' : 'asc';
  const found = (await query
    .orderBy(columns.map((column) => ({ column, order: direction })))
    .limit(page.limit + 1)) as Row[];
  const items = found.slice(0, page.limit);
  const last = found.length > page.limit ? (items.at(-1) as Record<string, unknown>) : undefined;
  const key = last && columns.map((column) => last[column.replace(/^.*\./, '')]);
  return { items, nextCursor: key ? Buffer.from(JSON.stringify(key)).toString('base64url') : null };
}

function readCursor(cursor: string, order: Order): (string | number)[] {
  try {
    const key = z.array(z.unknown()).parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
    return Object.values(order.by).map((type, position) => KEY_TYPES[type].parse(key[position]));
  } catch {
    const problem = 'Not a nextCursor of this list';
    throw new AppError('VALIDATION_ERROR', `cursor: ${problem}`, { fields: { cursor: problem } });
  }
}

/** A LIKE pattern for text that holds `part` as it is. */
export function containing(part: string): string {
  return `%${part.replace(/[\\%_]/g, '\\$&')}%`;
}
