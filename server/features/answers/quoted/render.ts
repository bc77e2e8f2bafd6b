import type { Citation } from '../../search/index.js';
import { escapeLine, escapeText } from '../markdown.js';
import type { Term } from '../question/terms.js';
import { headingsOver } from './headings.js';
import { type Line, type Piece, textOf } from './outline.js';
import { ancestorsOf, holdsDose } from './statements.js';

/** What is quoted from one passage. `unfinished` lists have further items that are not. */
export type Quotation = { citation: Citation; lines: Line[]; pieces: ReadonlySet<Piece>; unfinished: boolean };

/** Markdown in which `[n]` stands for `quotations[n - 1]`. */
export function render(quotations: Quotation[], asked: Term[]): string {
  const over = headingsOver(
    quotations.map(({ citation, pieces }) => ({ citation, text: textOf([...pieces]) })),
    asked,
  );
  let previous = '';
  const blocks = quotations.flatMap((quotation, at) => {
    const headings = over[at] ?? '';
    const place = quotation.citation.documentId + headings;
    const isNew = place !== previous;
    previous = place;
    return [...(isNew && headings ? [`**${escapeText(headings)}**`] : []), renderLines(quotation, `[${at + 1}]`)];
  });
  return blocks.join('\n\n');
}

function renderLines({ citation, lines, pieces, unfinished }: Quotation, marker: string): string {
  // A table with no caption of its own repeats its section's heading.
  const isHeading = (line: Line) => citation.section?.split(' › ').at(-1) === textOf(line.pieces);
  const shown = lines.filter((line) => line.pieces.some((piece) => pieces.has(piece)) && !isHeading(line));
  const rendered = shown.map((line, at) => {
    const text = joinPieces(line, pieces);
    const leadsIn =
      /^(?:or|and)$/i.test(text) ||
      (shown.some(({ parent }) => parent === line) && (!holdsDose(text) || shown[at + 1]?.kind === 'row'));
    const cited = leadsIn ? '' : ` ${marker}`;
    const gap = at === 0 ? '' : line.kind === 'paragraph' ? '\n\n' : '\n';
    if (line.kind === 'paragraph') return gap + escapeLine(text) + cited;
    const depth = ancestorsOf(line).filter((parent) => parent.kind === 'item' && shown.includes(parent)).length;
    return `${gap}${'  '.repeat(depth)}- ${escapeLine(`${line.marker} ${text}`.trim())}${cited}`;
  });
  return rendered.join('') + (unfinished ? '\n- … (the source lists more)' : '');
}

/** An ellipsis stands where sentences between two that are quoted were left out. */
function joinPieces(line: Line, chosen: ReadonlySet<Piece>): string {
  let last = -1;
  return line.pieces.reduce((text, piece, at) => {
    if (!chosen.has(piece)) return text;
    const glue = last < 0 ? '' : piece.cell === piece ? ' | ' : at > last + 1 ? ' … ' : ' ';
    last = at;
    return text + glue + piece.text;
  }, '');
}
