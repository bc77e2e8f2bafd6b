import type { Log } from './logging.js';

/** Runs `work` again and again with a pause between, through failures. The function that it gives stops that. */
export function repeat(name: string, pauseMs: number, log: Log, work: () => Promise<unknown>): () => Promise<void> {
  let stopped = false;
  let failing = false;
  let current = Promise.resolve();
  const timer = setTimeout(() => void (current = round()), pauseMs);

  async function round(): Promise<void> {
    try {
      await work();
      failing = false;
    } catch (err) {
      if (!failing) log.error({ err }, `${name} failed, and will be tried again`);
      failing = true;
    }
    if (!stopped) timer.refresh();
  }

  return () => {
    stopped = true;
    clearTimeout(timer);
    return current;
  };
}
