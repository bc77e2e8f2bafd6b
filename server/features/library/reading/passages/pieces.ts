import type { Block, Cell, Heading, Item, Located, Table } from '../blocks.js';
import type { Box } from '../types.js';
import type { Budget } from './budget.js';
import { cutToFit, shorten, shortenAll, type Size } from './fit.js';
import { sentences, type Range } from './sentences.js';

/** The smallest part that a passage is built from: a sentence, or a whole table row. */
export type Piece = {
  text: string;
  /** What joins it to the piece before it. */
  glue: string;
  /** What stands in place of the glue when it opens a passage: the context that it would otherwise lose. */
  opening: string;
  /** How much it harms to start a passage here; below 0 where it helps. */
  cutCost: number;
  boxes: Box[];
};

/** `room` is what a passage's text may take. */
type Fitting = { room: Size; budget: Budget };

const CUT = {
  table: -0.5,
  block: 0,
  item: 0.1,
  row: 0.2,
  sentence: 0.25,
  child: 0.35,
  afterLeadIn: 0.9,
  cell: 1,
  midSentence: 1.5,
};
const CONTEXT_SHARE = 0.35;
const MAX_DEPTH = 8;
const MAX_PARENTS = 6;

const part = ({ tokens, characters }: Size, share: number): Size => ({
  tokens: Math.floor(tokens * share),
  characters: Math.floor(characters * share),
});
const asLines = (lines: string[]) => lines.map((line) => (line ? `${line}\n` : '')).join('');
const prefixOf = (item: Item) => `${'  '.repeat(Math.min(item.depth, MAX_DEPTH))}${item.marker} `;

export function* toPieces(blocks: Exclude<Block, Heading>[], fitting: Fitting): Generator<Piece> {
  let leadIn = '';
  let parents: Item[] = [];
  let announces = false;
  for (const block of blocks) {
    if (block.kind === 'table') {
      yield* tablePieces(block, fitting);
    } else if (block.kind === 'paragraph') {
      yield* linePieces(
        block,
        { glue: '\n', opening: '', cutCost: announces ? CUT.afterLeadIn : CUT.block },
        '',
        fitting,
      );
      if (!block.aside) [leadIn, parents] = [leadInOf(block.text), []];
    } else {
      const isFirstChild = (parents.at(-1)?.depth ?? Infinity) < block.depth;
      parents = parents.filter((parent) => parent.depth < block.depth);
      const cutCost = announces || isFirstChild ? CUT.afterLeadIn : parents.length ? CUT.child : CUT.item;
      const prefix = prefixOf(block);
      const opening = listContext(leadIn, parents, fitting) + prefix;
      // The rest of a long item stands under the item's first words, which often name the drug.
      const resumed = () =>
        `${listContext(leadIn, [...parents, block], fitting, true)}  ${prefixOf({ ...block, marker: '-' })}`;
      yield* linePieces(block, { glue: `\n${prefix}`, opening, cutCost }, resumed, fitting);
      parents.push(block);
    }
    announces = block.kind !== 'table' && block.text.endsWith(':');
  }
}

/** The sentence that announces a list: the last of the paragraph above, unless that is plainly finished prose. */
function leadInOf(paragraph: string): string {
  const tail = paragraph.length > 1000 ? paragraph.slice(-1000).replace(/^\S* ?/, '') : paragraph;
  const last = tail.slice([...sentences(tail)].at(-1)?.[0]);
  return !/[.!?]$/.test(last) || /\b(?:following|follows|below)\b/.test(last) || paragraph.length < 120 ? last : '';
}

function listContext(leadIn: string, ancestors: Item[], { room, budget }: Fitting, brief = false): string {
  const parents = ancestors.filter((_, at) => at === 0 || at > ancestors.length - MAX_PARENTS);
  const size = part(room, CONTEXT_SHARE);
  const prefixes = ['', ...parents.map(prefixOf)];
  const frame = prefixes.join('\n');
  const texts = [leadIn, ...parents.map(({ text }) => text)].map((text, at) =>
    brief && at === parents.length ? text.slice(0, sentences(text).next().value?.[1]) : text,
  );
  const left = { tokens: size.tokens - budget.count(frame), characters: size.characters - frame.length };
  return asLines(shortenAll(texts, left, budget).map((text, at) => text && `${prefixes[at]}${text}`));
}

function* tablePieces({ caption, rows }: Table, fitting: Fitting): Generator<Piece> {
  const { room, budget } = fitting;
  yield* linePieces(caption, { glue: '\n', opening: '', cutCost: CUT.table }, '', fitting);
  const above = asLines([shorten(caption.text, part(room, 0.25), budget)]);
  const labels = new Map<string, string>();
  const labelOf = ({ heading }: Cell) => {
    if (!labels.has(heading)) labels.set(heading, shorten(heading, part(room, 0.2), budget));
    const label = labels.get(heading);
    return label ? `| ${label.replace(/:$/, '')}: ` : '| ';
  };
  // A bar inside a cell would read as the start of the next.
  const filled = rows.map((row) =>
    row.filter(({ text }) => text).map((cell) => ({ ...cell, text: cell.text.replaceAll('|', '¦') })),
  );

  for (const [at, cells] of filled.entries()) {
    const [first] = cells;
    if (!first) continue;
    const cutCost = at === 0 && caption.text ? CUT.midSentence * 2 : at === 0 ? CUT.table : CUT.row;
    const text = cells.map((cell) => labelOf(cell) + cell.text).join(' ');
    if (above.length + text.length <= room.characters && budget.count(above + text) <= room.tokens) {
      const boxes = cells.flatMap((cell) => cell.spans?.map(({ box }) => box) ?? []);
      yield { text, glue: '\n', opening: above, cutCost, boxes };
      continue;
    }
    // Every part of a row too long for one passage repeats the row's first cell.
    const name = shortenAll(first.text.split(' › ').slice(-3), part(room, 0.25), budget).filter(Boolean).join(' › ');
    for (const cell of cells) {
      const label = labelOf(cell);
      const opening = above + (cell === first || !name ? '' : `${labelOf(first)}${name} `) + label;
      const start = cell === first ? { glue: `\n${label}`, cutCost } : { glue: ` ${label}`, cutCost: CUT.cell };
      yield* linePieces(cell, { ...start, opening }, opening, fitting);
    }
  }
}

function* linePieces(
  { text, spans = [] }: Located,
  first: Pick<Piece, 'glue' | 'opening' | 'cutCost'>,
  resumed: string | (() => string),
  { room, budget }: Fitting,
): Generator<Piece> {
  let previousEnd = -1;
  let firstSpan = 0;
  const boxesOf = ([start, end]: Range) => {
    while ((spans[firstSpan]?.end ?? Infinity) <= start) firstSpan++;
    let after = firstSpan;
    while ((spans[after]?.start ?? Infinity) < end) after++;
    return spans.slice(firstSpan, after).map(({ box }) => box);
  };
  const roomAfter = (opening: string) => ({
    tokens: room.tokens - budget.count(opening),
    characters: room.characters - opening.length,
  });
  // In a very small window, context gives way to the text itself.
  const affordable = (opening: string) => (roomAfter(opening).tokens < room.tokens * 0.1 + 3 ? '' : opening);

  let later: string | undefined;
  const laterOpening = () => (later ??= affordable(typeof resumed === 'string' ? resumed : resumed()));
  const firstOpening = affordable(first.opening);
  for (const sentence of sentences(text)) {
    let size = roomAfter(sentence[0] === 0 ? firstOpening : laterOpening());
    const whole = cutToFit(text, sentence, size, budget).next().value?.[1] === sentence[1];
    if (!whole) {
      const other = roomAfter(laterOpening());
      // Half-size parts leave the packer free to balance them.
      size = part(
        { tokens: Math.min(size.tokens, other.tokens), characters: Math.min(size.characters, other.characters) },
        0.5,
      );
    }
    for (const range of whole ? [sentence] : cutToFit(text, sentence, size, budget)) {
      const [start, end] = range;
      const cutCost = start === sentence[0] ? CUT.sentence : CUT.midSentence;
      const joint =
        start === 0
          ? { ...first, opening: firstOpening }
          : { glue: start === previousEnd ? '' : ' ', opening: laterOpening(), cutCost };
      yield { ...joint, text: text.slice(start, end), boxes: boxesOf(range) };
      previousEnd = end;
    }
  }
}
