import pLimit from 'p-limit';
import type { Exchange } from './route.js';

/** Lets only so many requests past at once. Each holds its turn until its reply is made. */
export function createTurns(atOnce: number): (exchange: Exchange) => Promise<void> {
  const limit = pLimit(atOnce);
  return ({ defer }) =>
    new Promise((begin) => {
      void limit(() => {
        begin();
        return new Promise((end) => defer(async () => end(null)));
      });
    });
}
