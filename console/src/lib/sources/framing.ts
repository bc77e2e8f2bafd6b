import type { Passage } from '$lib/api/types';

export const ZOOM = { least: 0.5, most: 4, step: 1.25 };

/** How many screen pixels a printed point needs for small print to be read. */
const READABLE_SCALE = 1.25;

/** The zoom, as a multiple of the page fitting the view, at which a passage reads best without sideways scrolling. */
export function zoomFor(boxes: Passage['boxes'], pagePoints: number, viewWidth: number): number {
  if (boxes.length === 0) return 1;
  const span = Math.max(...boxes.map(({ x, width }) => x + width)) - Math.min(...boxes.map(({ x }) => x));
  const zoom = Math.min((READABLE_SCALE * pagePoints) / viewWidth, 0.98 / span, ZOOM.most);
  return zoom < 1.15 ? 1 : zoom;
}

/** The point of the page, in fractions, to put in the middle of a view that is `viewHeight` of the page high. */
export function centreOf(boxes: Passage['boxes'], viewHeight: number): { x: number; y: number } {
  const [first] = boxes;
  if (!first) return { x: 0.5, y: 0 };
  const left = Math.min(...boxes.map(({ x }) => x));
  const right = Math.max(...boxes.map(({ x, width }) => x + width));
  const top = Math.min(...boxes.map(({ y }) => y));
  const bottom = Math.max(...boxes.map(({ y, height }) => y + height));
  const fits = bottom - top < viewHeight * 0.9;
  return { x: (left + right) / 2, y: fits ? (top + bottom) / 2 : first.y + viewHeight * 0.4 };
}
