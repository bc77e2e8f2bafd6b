import { Readable } from 'node:stream';
import type { Context } from 'koa';

export interface Download {
  fileName: string;
  mediaType: string;
  /** Null for a file that is made as it is sent, which has no ranges. */
  size: number | null;
  /** From `start` up to, but without, `end`. */
  read(start: number, end: number): AsyncIterable<Buffer>;
}

/** Sends a file, or the one range of it that was asked for. As an attachment, it never runs in our origin. */
export function sendDownload(ctx: Context, { fileName, mediaType, size, read }: Download): void {
  const range = size === null ? null : requestedRange(ctx.get('range'), size);
  if (range && range.start >= range.end) {
    ctx.status = 416;
    ctx.set('Content-Range', `bytes */${size}`);
    return;
  }
  const { start, end } = range ?? { start: 0, end: size ?? Infinity };
  ctx.attachment(fileName);
  ctx.set({ 'Content-Type': mediaType, 'Accept-Ranges': size === null ? 'none' : 'bytes' });
  if (range) ctx.set('Content-Range', `bytes ${start}-${end - 1}/${size}`);
  ctx.body = Readable.from(read(start, end), { highWaterMark: 1 });
  ctx.status = range ? 206 : 200;
  if (size !== null) ctx.length = end - start;
}

function requestedRange(header: string, size: number) {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if (first) return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
  return last ? { start: Math.max(size - Number(last), 0), end: size } : null;
}
