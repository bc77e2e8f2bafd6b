const EVERY_MS = 1000;
/** While nothing is under way, only one turn in this many asks. */
const IDLE_TURNS = 10;

/** Refreshes what the server sends no events about, while the tab is in view, until the returned function is called. */
export function poll(refresh: () => Promise<unknown>, isBusy: () => boolean): () => void {
  let turns = 0;
  let asking = false;
  const timer = setInterval(() => {
    turns += 1;
    if (asking || document.hidden || (turns < IDLE_TURNS && !isBusy())) return;
    turns = 0;
    asking = true;
    void refresh().finally(() => (asking = false));
  }, EVERY_MS);
  return () => clearInterval(timer);
}
