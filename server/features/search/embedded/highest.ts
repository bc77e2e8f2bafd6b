/** Marks a slot that is no candidate. */
export const NO_SCORE = -Infinity;

/** The slots of the `count` highest scores, in no particular order. Among equal scores the earliest slots stay. */
export function highest(scores: Float32Array, count: number): number[] {
  // A min-heap of the best scores so far: its root ends as the lowest score that makes the list.
  const heap = new Float32Array(count).fill(NO_SCORE);
  for (let slot = 0; slot < scores.length; slot++) {
    const score = scores[slot] as number;
    if (score <= (heap[0] as number)) continue;
    let at = 0;
    for (let child = 1; child < count; child = 2 * at + 1) {
      if (child + 1 < count && (heap[child + 1] as number) < (heap[child] as number)) child++;
      if ((heap[child] as number) >= score) break;
      heap[at] = heap[child] as number;
      at = child;
    }
    heap[at] = score;
  }

  const cut = heap[0] as number;
  const above: number[] = [];
  const level: number[] = [];
  for (let slot = 0; slot < scores.length; slot++) {
    const score = scores[slot] as number;
    if (score > cut) above.push(slot);
    else if (score === cut && cut !== NO_SCORE && level.length < count) level.push(slot);
  }
  return above.concat(level).slice(0, count);
}
