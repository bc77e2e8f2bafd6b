import type { Download } from '../../../platform/http/download.js';

const CHUNK_LENGTH = 64 * 1024;

/** A file that is made as it is sent. */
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
  return { fileName, mediaType, size: null, read };
}
