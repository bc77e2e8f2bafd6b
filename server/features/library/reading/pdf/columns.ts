import { around, overlapX, overlapY, widthOf, type Fragment, type Page, type Rect } from './geometry.js';
import type { Stack } from './stacks.js';
import type { FoundTable } from './tables/found-table.js';
import { shareOf, splitWhere, tally } from './tally.js';
import { startsLowerCase } from './wrapping.js';

type Piece = Fragment | FoundTable | Stack;
/** A stretch of the page that reads straight down. */
export type Region = { pieces: Piece[]; isColumn: boolean };
type Band = Rect & { pieces: Piece[] };
type Split = { x: number; bands: Band[] };

const MIN_GUTTER = 5;
const MAX_CANDIDATES = 12;
const MAX_DEPTH = 12;

export const isText = (piece: Piece): piece is Fragment => 'text' in piece;
const piecesOf = (bands: Band[]) => bands.flatMap((band) => band.pieces);

/** Puts a page in reading order, by cutting it at the longest gutter between columns and doing the same to each part. */
export function toRegions(pieces: Piece[], page: Page, isColumn = false, depth = 0): Region[] {
  if (pieces.length === 0) return [];
  const bands = toBands(pieces);
  const splits = depth < MAX_DEPTH ? candidates(pieces).flatMap((x) => splitsAt(x, bands, page)) : [];
  const height = ({ bands }: Split) => around(bands).bottom - around(bands).top;
  const best = splits.sort((a, b) => height(b) - height(a))[0];
  if (!best) return [{ pieces, isColumn }];

  const { top, bottom } = around(best.bands);
  const within = (part: Piece[], column: boolean) => toRegions(part, page, column, depth + 1);
  return [
    ...within(piecesOf(bands.filter((band) => band.top < top)), isColumn),
    // A gap right across both columns starts a new pair.
    ...splitWhere(best.bands, (band, above) => band.top - above.bottom > 30 && isBalanced(above, best.x)).flatMap(
      (pair) => sides(piecesOf(pair), best.x).flatMap((side) => within(side, true)),
    ),
    ...within(piecesOf(bands.filter((band) => band.bottom > bottom)), isColumn),
  ];
}

const isBalanced = (band: Band, x: number) => band.left < x && band.right > x;
const sides = (pieces: Piece[], x: number): [Piece[], Piece[]] => [
  pieces.filter(({ left }) => left < x),
  pieces.filter(({ left }) => left >= x),
];

function toBands(pieces: Piece[]): Band[] {
  const bands: Band[] = [];
  for (const piece of pieces.toSorted((a, b) => a.top - b.top)) {
    const band = bands.at(-1);
    if (!band || piece.top > band.bottom - 1.5) bands.push({ ...around([piece]), pieces: [piece] });
    else Object.assign(band, around([band, piece])).pieces.push(piece);
  }
  return bands;
}

/** A gutter lies just left of a place where lines start. */
function candidates(pieces: Piece[]): number[] {
  const { left, right } = around(pieces);
  const inner = pieces.filter((piece) => piece.left > left + 60 && piece.left < right - 40);
  const starts = [...tally(inner, (piece) => Math.floor(piece.left / 2) * 2 - 1, widthOf)];
  return starts
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_CANDIDATES)
    .map(([x]) => x);
}

function splitsAt(x: number, bands: Band[], page: Page): Split[] {
  const crosses = ({ left, right }: Rect) => left < x && right > x - MIN_GUTTER;
  const blocked = new Set(bands.filter((band) => band.pieces.some(crosses)));
  const rules = page.rules.horizontal.filter(({ left, right }) => left < x - 40 && right > x + 40);
  const stretches = splitWhere(
    bands,
    (band, above) =>
      blocked.has(band) || blocked.has(above) || rules.some(({ top }) => top > above.bottom - 2 && top < band.top + 2),
  );
  return stretches
    .filter(([first]) => first && !blocked.has(first))
    .map((stretch) => ({ x, bands: trimmed(stretch, x) }))
    .filter((split) => areColumns(piecesOf(split.bands), x));
}

/** Leaves out what stands above the right column, and a section that opens below it and was written after it. */
function trimmed(bands: Band[], x: number): Band[] {
  const [first, last] = [bands.findIndex(({ right }) => right > x), bands.findLastIndex(({ right }) => right > x)];
  const written = sides(piecesOf(bands), x)[1].reduce((order, piece) => Math.max(order, piece.order), 0);
  const next = bands.findIndex(({ top, bottom, pieces }, at) => {
    const isSetOff = top - (bands[at - 1]?.bottom ?? top) > (bottom - top) * 0.5;
    return (
      at > last &&
      isSetOff &&
      pieces.every((piece) => piece.order > written && (at === bands.length - 1 || !isText(piece) || piece.bold))
    );
  });
  return bands.slice(Math.max(0, first), next < 0 ? undefined : next);
}

/** Columns of text, as against the columns of a table, whose rows must be read across. */
function areColumns(pieces: Piece[], x: number): boolean {
  const [left, right] = sides(pieces, x);
  if (!left.length || !right.length || pieces.length < 3 || overlapY(around(left), around(right)) <= 0) return false;
  const isLong = (piece: Piece, letters: number) => !isText(piece) || piece.text.length >= letters;
  const longShare = (side: Piece[], letters: number) => {
    const weights = tally(side, (piece) => isLong(piece, letters), widthOf);
    return (weights.get(true) ?? 0) / ((weights.get(true) ?? 0) + (weights.get(false) ?? 0));
  };
  const both = (test: (side: Piece[]) => boolean) => test(left) && test(right);
  const flows = (side: Piece[]) => shareOf(side, (piece) => isText(piece) && startsLowerCase(piece.text)) >= 0.3;

  // Programs write one column and then the next, but a table row by row.
  const written = pieces.toSorted((a, b) => a.order - b.order);
  const crossings = splitWhere(written, (piece, previous) => piece.left < x !== previous.left < x).length - 1;
  if (crossings <= 1 + pieces.length / 15) {
    const [fewer, more] = left.length < right.length ? [left, right] : [right, left];
    const isPaired = shareOf(more, (piece) => fewer.some((other) => Math.abs(other.bottom - piece.bottom) < 1)) > 0.9;
    if (both((side) => longShare(side, 24) > 0.5) || (!isPaired && more.length > 5 && longShare(more, 24) > 0.5))
      return true;
  }
  const first = around(left);
  const second = around(right.filter((piece) => piece.left < x + 30));
  const isFilled = (side: Piece[], column: Rect) => {
    const lines = side.filter((piece) => overlapX(piece, column) > widthOf(column) * 0.7);
    return (
      lines.length >= 4 &&
      lines.length * 2.2 * (lines[0] ? lines[0].bottom - lines[0].top : 0) > column.bottom - column.top
    );
  };
  const areAlike = Math.abs(widthOf(first) - widthOf(second)) < widthOf(first) * 0.25;
  return (
    areAlike &&
    isFilled(left, first) &&
    isFilled(right, second) &&
    both((side) => flows(side) && longShare(side, 24) > 0.7)
  );
}
