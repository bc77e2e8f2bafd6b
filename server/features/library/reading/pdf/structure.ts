import type { Block, Located } from '../blocks.js';
import { listMarker } from '../list-marker.js';
import type { Body } from './body.js';
import type { FlowLine, FlowTable } from './flow.js';
import { holds, type Rect } from './geometry.js';
import { headingLevel, LISTING, NUMBERED } from './headings.js';
import type { JoinLines } from './join.js';
import { createListDepth } from './list-depth.js';
import type { Lines } from './paragraphs.js';
import { addRows, continues, openTable, type OpenTable } from './tables/assemble.js';
import { endsSentence, isFigureCaption, isTableCaption, startsWithNoteMark } from './wrapping.js';

type Text = Lines & Required<Located> & { level: number | null };

/** Headings inside a box rank below all others, and end with the box. */
const BOXED = 10_000;
const CONTINUED = /[(,–—-]? ?\b(?:continued|cont(?:'?d|\.))(?: on (?:the )?next page)?\)?\.?/i;

export function toBlocks(parts: (Lines | FlowTable)[], body: Body, join: JoinLines, pages: number): Block[] {
  const read = parts.map((part): Text | FlowTable => {
    if (!('first' in part)) return part;
    const joined = join(part.lines);
    return { ...part, ...joined, level: headingLevel(part, joined.text, body) };
  });
  demoteFalseHeadings(
    read.filter((part) => 'first' in part),
    pages,
  );

  const blocks: Block[] = [];
  let depthOf = createListDepth();
  let table: OpenTable | undefined;
  let caption: Text | undefined;
  let frame: Rect | undefined;
  let listing: number | undefined;
  let numbered: Text | undefined;
  const close = (level: number) => blocks.push({ kind: 'heading', level, text: '' });

  read.forEach((part, at) => {
    if (!('first' in part)) {
      if (frame && (caption || !holds(frame, part))) {
        close(BOXED);
        frame = undefined;
      }
      // Manuscripts put their tables after the references.
      if (caption && listing !== undefined) close(listing);
      if (caption) listing = undefined;
      const title = caption ?? join(part.title.map((line) => ({ ...line, page: part.page })));
      const isSame = !caption || CONTINUED.test(caption.text) || caption.text === table?.block.caption.text;
      if (!table || !isSame || !continues(table, part, join)) {
        const above = blocks.slice(-3).findLast((block) => block.kind === 'heading')?.text ?? '';
        table = openTable(
          part,
          title.text ? { text: title.text.replace(/ ?\(continued\)/i, ''), spans: title.spans } : { text: above },
          join,
        );
        blocks.push(table.block);
      }
      if (caption && part.title.length)
        table.block.rows.push([{ ...join(part.title.map((line) => ({ ...line, page: part.page }))), heading: '' }]);
      addRows(table, part, join);
      caption = undefined;
      return;
    }

    const { first, text, spans } = part;
    const next = read[at + 1];
    if (next && !('first' in next) && isTableCaption(text)) return void (caption = part);
    if (text.replace(CONTINUED, '').length < 2 && text.length > 8) return;
    const boxed = /^box/i.test(text) && isFigureCaption(text) && next && 'first' in next ? next.first.frame : undefined;
    if (frame && frame !== first.frame) close(BOXED);
    frame = boxed ?? first.frame;

    const aside = first.size < body.size * 0.9 || startsWithNoteMark(text);
    if (!aside || part.level !== null) table = undefined;
    const level = boxed ? BOXED : part.level !== null && first.frame ? BOXED + part.level : part.level;
    const marker = startsWithNoteMark(text) && aside && first.size < body.size ? null : listMarker(text);
    // The next number in a run of headings ends the last one's section, even when it is too long to be a heading.
    if (level === null && numbered?.level && isNextAfter(numbered, part)) close(numbered.level);
    if (level !== null) {
      numbered = NUMBERED.test(text) ? part : undefined;
      // A list of references or contents has no subsections, whatever the size of the next heading.
      if (listing !== undefined) close(listing);
      listing = LISTING.test(text) ? level : undefined;
      blocks.push({ kind: 'heading', level, text, spans });
      depthOf = createListDepth();
    } else if (marker) {
      blocks.push({
        kind: 'item',
        depth: depthOf.item(first, marker.marker),
        marker: marker.marker,
        ...after(part, marker.length),
      });
    } else {
      const depth = aside ? null : depthOf.text(first, leadsList(part, next));
      blocks.push(
        depth === null ? { kind: 'paragraph', text, spans, aside } : { kind: 'item', depth, marker: '-', text, spans },
      );
    }
  });
  return blocks;
}

function isNextAfter(heading: Text, { first, text }: Text): boolean {
  const [previous, own] = [heading.text, text].map((words) => NUMBERED.exec(words)?.[1]);
  const isAlike = first.runs[0]?.bold === true && first.size === heading.first.size;
  return isAlike && own !== undefined && own === previous?.replace(/\d+$/, (last) => String(Number(last) + 1));
}

function leadsList({ text }: Text, next?: Text | FlowTable): boolean {
  return (
    next !== undefined &&
    'first' in next &&
    listMarker(next.text) !== null &&
    (text.endsWith(':') || !endsSentence(text))
  );
}

function after({ text, spans }: Required<Located>, length: number): Located {
  return {
    text: text.slice(length),
    spans: spans.map(({ start, end, box }) => ({ start: start - length, end: end - length, box })),
  };
}

/** Display type on a cover would head the whole document, and the entries of a contents page would head nothing. */
function demoteFalseHeadings(texts: Text[], pages: number): void {
  const headings = texts.filter(({ level }) => level !== null);
  const pageOf = ({ first }: { first: FlowLine }) => first.page.number;
  const inner = headings.reduce(
    (size, heading) => (pageOf(heading) > 1 ? Math.max(size, heading.first.size) : size),
    0,
  );
  const contentsPages = new Set(
    headings.filter(({ text }) => LISTING.test(text) && /contents/i.test(text)).map(pageOf),
  );
  for (const heading of headings) {
    const isCover = pages > 4 && pageOf(heading) === 1 && inner > 0 && heading.first.size > inner;
    const isEntry =
      (contentsPages.has(pageOf(heading)) || contentsPages.has(pageOf(heading) - 1)) &&
      heading.last.fragments.length > 1 &&
      / [\divx]+$/.test(heading.text);
    if (isCover || isEntry) heading.level = null;
  }
}
