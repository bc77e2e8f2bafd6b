import { around, centreOf, overlapX, overlapY, type Fragment, type Rect } from './geometry.js';
import { splitWhere } from './tally.js';
import { startsLowerCase } from './wrapping.js';

/** Lines that were written one under the other, as a paragraph or the text in a flowchart's box is. */
export type Stack = Rect & { order: number; stack: Fragment[]; wraps: boolean };

function toStacks(fragments: Fragment[]): Stack[] {
  const written = fragments.toSorted((a, b) => a.order - b.order);
  const stacks = splitWhere(written, (fragment, above) => {
    const step = (fragment.baseline - above.baseline) / above.size;
    return step < 0.7 || step > 1.6 || overlapX(fragment, above) <= 0;
  });
  return stacks
    .filter((stack) => stack.length > 1)
    .map((stack) => ({
      ...around(stack),
      order: stack[0]?.order ?? 0,
      stack,
      wraps: stack.slice(1).some(({ text }) => startsLowerCase(text)),
    }));
}

/** Wrapped text that is centred shares no edge with anything, so columns would cut through it. */
export function centredStacks(fragments: Fragment[]): Stack[] {
  return toStacks(fragments).filter(
    (one) =>
      one.wraps &&
      one.stack.every((line) => Math.abs(centreOf(line) - centreOf(one)) < 3) &&
      one.stack.some((line) => line.left > one.left + line.size * 0.6),
  );
}

/** Wrapped text that has more beside it. Each stack is read through before the next. */
export function stacksSideBySide(fragments: Fragment[]): Stack[] {
  const stacks = toStacks(fragments);
  return stacks.filter((one) =>
    stacks.some((other) => overlapY(one, other) > 2 && overlapX(one, other) < -8 && (one.wraps || other.wraps)),
  );
}
