import { AppError } from '../../../platform/errors.js';
import { decodeText } from './text/decode.js';
import type { FileToInspect, MediaType } from './types.js';

const SAVE_AS_PDF = 'Save it as a PDF and upload that.';
const NEEDS_TEXT = 'Run text recognition (OCR) on it, save the result as a PDF and upload that.';
const UNPACK = 'Unpack it and upload the PDF, Markdown or text files inside.';
const SUPPORTED = 'Upload a PDF, Markdown or text file.';

type Kind = [signature: RegExp, what: string, advice: string];

/* eslint-disable no-control-regex */
const BINARY_KINDS: Kind[] = [
  [/^\xd0\xcf\x11\xe0/, 'an old or password-protected Office file (such as .doc, .xls or .ppt)', SAVE_AS_PDF],
  [/^\x89PNG/, 'a PNG image', NEEDS_TEXT],
  [/^\xff\xd8\xff/, 'a JPEG image', NEEDS_TEXT],
  [/^(?:II\*\0|MM\0\*)/, 'a TIFF image', NEEDS_TEXT],
  [/^(?:GIF8[79]a|RIFF.{4}WEBP|BM.{4}\0{4}|.{4}ftyp(?:hei[cx]|mif1|avif))/s, 'an image', NEEDS_TEXT],
  [/^(?:\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|.{257}ustar[\0 ])/s, 'an archive', UNPACK],
  [/^(?:ID3[\x02-\x04]|OggS\0|fLaC|RIFF.{4}(?:WAVE|AVI )|\0.{3}ftyp)/s, 'an audio or video file', SUPPORTED],
  [/^(?:\x7fELF|MZ.{0,62}\0\0)/s, 'a program', SUPPORTED],
  [/^.{128}DICM/s, 'a DICOM image', SUPPORTED],
];
/* eslint-enable no-control-regex */

const ZIP_KINDS: Kind[] = [
  [/word\/document/, 'a Word document', SAVE_AS_PDF],
  [/xl\/workbook/, 'an Excel workbook', SAVE_AS_PDF],
  [/ppt\/(?:presentation|slides)/, 'a PowerPoint presentation', SAVE_AS_PDF],
  [/vnd\.oasis\.opendocument/, 'an OpenDocument file', SAVE_AS_PDF],
  [/application\/epub/, 'an EPUB book', SAVE_AS_PDF],
  [/^/, 'a ZIP archive', UNPACK],
];

const MARKUP_KINDS: Kind[] = [
  [/^\{\\rtf/, 'a rich text (RTF) document', SAVE_AS_PDF],
  [/^%!PS/, 'a PostScript file', SAVE_AS_PDF],
  [/^(?:<[?!][^>]*>\s*){0,5}<(?:!doctype html|html|head|body)[\s>]/i, 'a web page (HTML)', SAVE_AS_PDF],
  [/^<(?:\?xml|svg)\s/, 'an XML file', SUPPORTED],
];

const HEAD_BYTES = 1024;
const ZIP_INDEX_BYTES = 65_536;

function refuseAnyOf(kinds: Kind[], sample: string): void {
  const [, what, advice] = kinds.find(([signature]) => signature.test(sample)) ?? [];
  if (what) throw new AppError('UNSUPPORTED_FILE', `This file is ${what}, which Wardbook cannot read. ${advice}`);
}

export function detectType({ bytes, fileName }: FileToInspect): MediaType {
  if (bytes.length === 0) throw new AppError('VALIDATION_ERROR', 'The file is empty.');
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString('latin1', 0, HEAD_BYTES);

  if (/^PK/.test(head) && (buffer[2] ?? 0xff) < 8) {
    refuseAnyOf(ZIP_KINDS, head + buffer.toString('latin1', Math.max(0, buffer.length - ZIP_INDEX_BYTES)));
  }
  refuseAnyOf(BINARY_KINDS, head);
  // Gateways put lines of their own in front of a PDF, but a note that mentions the signature is still a note.
  if (head.startsWith('%PDF-') || (head.includes('%PDF-') && buffer.includes('endobj'))) return 'application/pdf';

  refuseAnyOf(MARKUP_KINDS, decodeText(bytes).text.slice(0, HEAD_BYTES).trimStart());
  return /\.(?:md|markdown|mdown|mkd)$/i.test(fileName) ? 'text/markdown' : 'text/plain';
}
