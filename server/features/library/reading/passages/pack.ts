import type { Budget } from './budget.js';
import type { Size } from './fit.js';
import type { Piece } from './pieces.js';

/** A passage more costs this much, in the units of `Piece.cutCost`. */
const PASSAGE_COST = 0.6;

export function textOf(pieces: Piece[]): string {
  return pieces.map((piece, at) => (at === 0 ? piece.opening : piece.glue) + piece.text).join('');
}

/**
 * Groups pieces into passages that fit. As in breaking a paragraph into lines, the best grouping has few parts, of
 * even size, cut where it harms least.
 */
export function pack(pieces: Piece[], room: Size, budget: Budget): Piece[][] {
  const sized = pieces.map((piece) => {
    const own = budget.count(piece.text);
    const joined = own + budget.count(piece.glue);
    return { piece, opening: own + budget.count(piece.opening), joined };
  });
  const best = [{ cost: 0, start: 0 }];
  for (let end = 1; end <= sized.length; end++) {
    const choice = { cost: Infinity, start: end - 1 };
    let tokens = 0;
    let characters = 0;
    for (let start = end - 1, first = sized[start]; first; first = sized[--start]) {
      const { opening, text, glue, cutCost } = first.piece;
      const fill = Math.max(
        (tokens + first.opening) / room.tokens,
        (characters + opening.length + text.length) / room.characters,
      );
      const cost = (best[start]?.cost ?? 0) + PASSAGE_COST + cutCost + (1 - fill) ** 2;
      if ((fill <= 1 || start === end - 1) && cost < choice.cost) [choice.cost, choice.start] = [cost, start];
      tokens += first.joined;
      characters += glue.length + text.length;
      if (tokens > room.tokens || characters > room.characters) break;
    }
    best.push(choice);
  }

  const groups: Piece[][] = [];
  for (let end = pieces.length; end > 0;) {
    const start = best[end]?.start ?? 0;
    groups.push(pieces.slice(start, end));
    end = start;
  }
  return groups.reverse().flatMap((group) => halveUntilFitting(group, room, budget));
}

/** Counts add up except where a word was cut, so the finished text has the last say. */
function halveUntilFitting(group: Piece[], room: Size, budget: Budget): Piece[][] {
  if (group.length === 1 || group.every(({ glue }) => glue) || budget.count(textOf(group)) <= room.tokens)
    return [group];
  const middle = group.length >> 1;
  return [group.slice(0, middle), group.slice(middle)].flatMap((half) => halveUntilFitting(half, room, budget));
}
