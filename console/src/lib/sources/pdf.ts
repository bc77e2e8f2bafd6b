import { base } from '$app/paths';
// The legacy build, because ward computers are often a few browser versions behind.
import { getDocument, GlobalWorkerOptions, version } from 'pdfjs-dist/legacy/build/pdf.mjs';
import workerAddress from 'pdfjs-dist/legacy/build/pdf.worker.min.mjs?url';

export { RenderingCancelledException, TextLayer } from 'pdfjs-dist/legacy/build/pdf.mjs';

GlobalWorkerOptions.workerSrc = workerAddress;

const resources = new URL(`${base}/_app/immutable/pdfjs-${version}/`, location.href).href;

/** Reads a large file by ranges, so that one page shows without the rest. */
export function openPdf(url: string) {
  return getDocument({
    url,
    cMapUrl: `${resources}cmaps/`,
    iccUrl: `${resources}iccs/`,
    standardFontDataUrl: `${resources}standard_fonts/`,
    wasmUrl: `${resources}wasm/`,
    isEvalSupported: false,
    disableAutoFetch: true,
    disableStream: true,
    rangeChunkSize: 1024 * 1024,
    verbosity: 0,
  });
}
