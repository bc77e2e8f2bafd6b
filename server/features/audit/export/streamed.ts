import type { Download } from '../../../platform/http/download.js';
import type { Route } from '../../../platform/http/route.js';

const CHUNK_LENGTH = 64 * 1024;

/** A file that is made as it is sent. Its route must be `chunked`. */
export function streamedDownload(fileName: string, mediaType: string, lines: () => AsyncIterable<string>): Download {
  async function* read() {
    let chunk = '';
    for await (const line of lines()) {
      chunk += line;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield Buffer.from(chunk);
      chunk = '';
    }
    yield Buffer.from(chunk);
  }
  return { fileName, mediaType, size: Infinity, read };
}

/** Sends a route's file with no length, and whole even if a range was asked for, since no two are alike. */
export function chunked<Needs>(route: Route<Needs>): Route<Needs> {
  return {
    ...route,
    async handle(exchange, needs) {
      const download = await route.handle(exchange, needs);
      delete exchange.ctx.req.headers.range;
      exchange.ctx.set('Transfer-Encoding', 'chunked');
      return download;
    },
  };
}
