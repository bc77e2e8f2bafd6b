import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { z } from 'zod';
import { AppError, messageOf } from '../errors.js';
import { validate } from '../validation.js';
import { type BodyReader, CUT_OFF, requireMediaType, tooLarge } from './body.js';
import type { Exchange } from './route.js';
import { openSpool, type Spool } from './spool.js';
import { createTurns } from './turns.js';

const MEDIA_TYPE = 'multipart/form-data';
const FORM_OVERHEAD_BYTES = 256 * 1024;
const LARGE_BYTES = 20 * 1024 * 1024;

// A file is in memory while it is inspected and stored.
const awaitLargeFileTurn = createTurns(2);

export interface UploadedFile {
  name: string;
  content: Spool;
}

/** A form with one `file`, and these text fields. An empty field counts as left out. */
export function multipart<Fields extends z.ZodObject>(
  fields: Fields,
): BodyReader<z.output<Fields> & { file: UploadedFile }> {
  return {
    mediaType: MEDIA_TYPE,
    schema: fields.extend({ file: z.file() }),
    async read(exchange) {
      requireMediaType(exchange.ctx.req, [MEDIA_TYPE]);
      const content = await openSpool(exchange);
      const { name, given } = await receive(exchange, content).catch((error: unknown) => {
        if (error instanceof AppError || (error instanceof Error && 'errno' in error)) throw error;
        throw new AppError('VALIDATION_ERROR', `The form is malformed: ${messageOf(error)}`);
      });
      if (name === null) throw new AppError('VALIDATION_ERROR', 'file: Required', { fields: { file: 'Required' } });
      const valid = validate(fields, given, 'form');
      if (content.size > LARGE_BYTES) await awaitLargeFileTurn(exchange);
      return { ...valid, file: { name, content } };
    },
  };
}

function receive({ ctx, settings }: Exchange, content: Spool) {
  const maxBytes = settings.MAX_FILE_MB * 1024 * 1024;
  return new Promise<{ name: string | null; given: Record<string, string> }>((resolve, reject) => {
    if (ctx.request.length > maxBytes + FORM_OVERHEAD_BYTES) throw tooLarge('The file', maxBytes);
    const limits = { files: 1, parts: 30, fieldSize: 8192, fileSize: maxBytes + 1 };
    const parser = new Busboy({ headers: ctx.req.headers as BusboyHeaders, limits });
    const refuse = (message: string) => () => reject(new AppError('VALIDATION_ERROR', message));
    const given: Record<string, string> = {};
    let name: string | null = null;
    let written = Promise.resolve();

    async function write(stream: AsyncIterable<Buffer>) {
      for await (const chunk of stream) {
        await content.append(chunk);
        if (content.size > maxBytes) throw tooLarge('The file', maxBytes);
      }
    }

    parser.on('field', (field, value) => value !== '' && (given[field] = value));
    parser.on('file', (field, stream, fileName: string | undefined) => {
      if (field === 'file') name = plainName(fileName ?? '');
      written = write(stream);
      written.catch(reject);
    });
    parser.on('filesLimit', refuse('Send one file in each request.'));
    parser.on('partsLimit', refuse('The form has too many fields.'));
    parser.on('error', reject);
    parser.on('finish', () => resolve(written.then(() => ({ name, given }))));
    ctx.req.on('error', refuse(CUT_OFF));
    ctx.req.pipe(parser);
  });
}

function plainName(given: string): string {
  return [...given.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '').trim()].slice(-255).join('') || 'untitled';
}
