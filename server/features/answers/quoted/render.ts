import { analyse, type Citation } from '../../search/index.js';
import { escapeLine, escapeText } from '../markdown.js';
import { kindOf, looksLikeDrug } from '../question/vocabulary.js';
import { type Line, type Piece, textOf } from './outline.js';
import { ancestorsOf, holdsDose } from './statements.js';

/** What is quoted from one passage. `unfinished` lists have further items that are not. */
export type Quotation = { citation: Citation; lines: Line[]; pieces: ReadonlySet<Piece>; unfinished: boolean };

/** The nearest heading is always shown. Those above it are too while short, since one may name the drug or patients. */
const SHORT_HEADING = 45;
const LONGEST_HEADING = 120;

/** Markdown in which `[n]` stands for `quotations[n - 1]`. */
export function render(quotations: Quotation[]): string {
  let previous = '';
  const blocks = quotations.flatMap((quotation, at) => {
    const headings = headingsOf(quotation);
    const place = quotation.citation.documentId + headings;
    const isNew = place !== previous;
    previous = place;
    return [...(isNew ? [`**${escapeText(headings)}**`] : []), renderLines(quotation, `[${at + 1}]`)];
  });
  return blocks.join('\n\n');
}

function headingsOf({ citation: { title, section }, pieces }: Quotation): string {
  const path = [...new Set([title, ...(section?.split(' › ') ?? [])].map((heading) => heading.trim()))];
  const text = textOf([...pieces]);
  const dose = holdsDose(text);
  const matters = (heading: string, at: number) =>
    at === path.length - 1 ||
    (dose && (namesDrugOrPatients(heading) || (at === path.length - 2 && heading.length <= LONGEST_HEADING / 2))) ||
    (heading.length <= SHORT_HEADING && (dose || at === 0 || at === path.length - 2));
  const shorten = (heading: string) =>
    heading.length > LONGEST_HEADING ? `${heading.slice(0, LONGEST_HEADING).replace(/\s+\S*$/, '')} …` : heading;
  return path.filter(matters).map(shorten).join(' › ');
}

function namesDrugOrPatients(heading: string): boolean {
  return heading.split(/\P{L}+/u).some(looksLikeDrug) || analyse(heading).some((term) => kindOf(term) === 'population');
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
