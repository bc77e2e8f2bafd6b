import { setImmediate as breathe } from 'node:timers/promises';
import type { z } from 'zod';
import { AppError } from '../errors.js';
import { validate } from '../validation.js';
import { type BodyReader, limited, parseJson, requireMediaType } from './body.js';
import { openSpool, type Spool } from './spool.js';
import { createTurns } from './turns.js';

const READ_BYTES = 256 * 1024;
const MAX_LINE_BYTES = 10 * 1024 * 1024;
const NEWLINE = 10;
const LINES_BETWEEN_PAUSES = 200;
/** A body that starts with this many bad lines is in some other format. */
const MOST_LEADING_PROBLEMS = 1000;

// Each import holds a database connection from start to end, so they must not be able to fill the pool.
const awaitTurn = createTurns(2);

/** `line` counts from 1. A bad line carries its problem, so that it need not cost the good ones. */
export type JsonLine<Value> = { line: number; value: Value } | { line: number; problem: string };

export function jsonLines<Value>(schema: z.ZodType<Value>): BodyReader<AsyncIterable<JsonLine<Value>>> {
  const mediaType = 'application/x-ndjson';
  return {
    mediaType,
    schema,
    async read(exchange) {
      const { ctx, settings } = exchange;
      requireMediaType(ctx.req, [mediaType, 'application/jsonl']);
      const spool = await openSpool(exchange);
      for await (const chunk of limited(ctx.req, settings.MAX_FILE_MB * 1024 * 1024, 'The import')) {
        await spool.append(chunk);
      }
      if (spool.size === 0) throw new AppError('VALIDATION_ERROR', 'The import is empty.');
      const mark = (await spool.read(0, 2)).toString('hex');
      if (mark === 'fffe' || mark === 'feff') {
        throw new AppError('VALIDATION_ERROR', 'The import is in UTF-16, but JSON Lines must be UTF-8. Save it so.');
      }
      await awaitTurn(exchange);
      return parseLines(spool, schema);
    },
  };
}

async function* parseLines<Value>(spool: Spool, schema: z.ZodType<Value>): AsyncGenerator<JsonLine<Value>> {
  const counted = { lines: 0, good: 0, bad: 0 };
  for await (const bytes of splitLines(spool)) {
    const line = (counted.lines += 1);
    if (line % LINES_BETWEEN_PAUSES === 0) await breathe();
    if (bytes?.every((byte) => byte <= 32)) continue;
    const tooLong = { line, problem: `The line is longer than ${MAX_LINE_BYTES / 1024 / 1024} MB.` };
    const parsed = bytes ? parseLine(bytes, line, schema) : tooLong;
    counted['problem' in parsed ? 'bad' : 'good'] += 1;
    if ('problem' in parsed && counted.good === 0 && counted.bad === MOST_LEADING_PROBLEMS) {
      const advice = `Send one whole JSON object a line. Line ${line}: ${parsed.problem}`;
      throw new AppError('VALIDATION_ERROR', `None of the first ${MOST_LEADING_PROBLEMS} lines can be used. ${advice}`);
    }
    yield parsed;
  }
}

function parseLine<Value>(bytes: Buffer, line: number, schema: z.ZodType<Value>): JsonLine<Value> {
  try {
    return { line, value: validate(schema, parseJson(bytes, 'The line'), 'line') };
  } catch (error) {
    if (error instanceof AppError) return { line, problem: error.message };
    throw error;
  }
}

/** Gives null for a line that is too long. */
async function* splitLines(spool: Spool): AsyncGenerator<Buffer | null> {
  let lineStart = 0;
  for (let offset = 0; offset < spool.size; offset += READ_BYTES) {
    const block = await spool.read(offset, READ_BYTES);
    for (let end = block.indexOf(NEWLINE); end !== -1; end = block.indexOf(NEWLINE, end + 1)) {
      yield lineStart >= offset ? block.subarray(lineStart - offset, end) : await readLine(lineStart, offset + end);
      lineStart = offset + end + 1;
    }
  }
  if (lineStart < spool.size) yield await readLine(lineStart, spool.size);

  function readLine(start: number, end: number) {
    return end - start > MAX_LINE_BYTES ? null : spool.read(start, end - start);
  }
}
