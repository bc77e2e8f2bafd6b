import { middleOf, sharesLine, widthOf, type Run } from './geometry.js';
import type { Shape } from './shapes.js';

const PICTURE_FONT = /dings|dingbat|symbol/i;
const MAX_DOTS = 200;

/** Gives every bullet the same character, whether it is a letter of a picture font or a drawn dot. */
export function markBullets(runs: Run[], shapes: Shape[]): Run[] {
  const small = shapes.filter(
    (shape) => widthOf(shape) > 2 && widthOf(shape) < 7 && Math.abs(widthOf(shape) - (shape.bottom - shape.top)) < 0.7,
  );
  const dots = small.length > MAX_DOTS ? [] : small;
  return runs.flatMap((run, at) => {
    const previous = runs[at - 1];
    if (previous && sharesLine(run, previous) && Math.abs(run.left - previous.right) < 2 * run.size) return [run];
    if (isPicture(run, runs[at + 1])) return [{ ...run, text: '•' }];
    const dot = dots.find(
      (dot) =>
        Math.abs(middleOf(dot) - middleOf(run)) < run.size * 0.25 &&
        dot.right < run.left - 2 &&
        dot.right > run.left - run.size * 1.5,
    );
    return dot ? [{ ...run, left: dot.left, right: dot.right, text: '•' }, run] : [run];
  });
}

function isPicture(run: Run, next?: Run): boolean {
  if (run.text.length > 1 || !next || !sharesLine(run, next) || next.left - run.right < 0.25 * next.size) return false;
  // Arrows, ticks and crosses say something of their own.
  if (/dings|dingbat/i.test(run.font)) return !/[\uf0df-\uf0f2\uf0fb-\uf0fe←-↓✓-✘]/.test(run.text);
  if (run.text === '−') return next.left - run.right > 0.6 * next.size;
  // A bullet whose font maps it to some accented letter.
  if (/[À-ÿ]/.test(run.text)) return run.size < next.size * 0.8 && run.baseline < next.baseline - 0.15 * next.size;
  return (
    run.font !== next.font && (run.text === 'o' || (PICTURE_FONT.test(run.font) && /[a-zA-Z[\]{}§]/.test(run.text)))
  );
}
