import { api, reportSignInEnded, unwrap } from '$lib/api/client';

const WARNING_MS = 120_000;
const REPORT_EVERY_MS = 20_000;
const CHECK_EVERY_MS = 60_000;
const CHECK_WHILE_WARNING_MS = 5000;
const PATIENCE_MS = 5000;
const INPUTS = ['pointerdown', 'keydown', 'wheel', 'input'];

/** Follows the server's idle clock, which every tab shares, and tells it of typing and reading that it cannot see. */
export class Idleness {
  /** Set while the warning is due. */
  secondsLeft = $state<number>();
  #endsAt = Infinity;
  #warnFor = WARNING_MS;
  #askedAt = 0;
  #reportedAt = 0;
  #latest = 0;

  stay = (): void => {
    this.secondsLeft = undefined;
    this.#reportedAt = Date.now();
    void this.#ask('POST');
  };

  /** Watches until the returned function is called. */
  watch = (): (() => void) => {
    const watching = new AbortController();
    const onInput = () => {
      // The warning has its own buttons, and must not vanish from under a press on one.
      if (this.secondsLeft === undefined && Date.now() - this.#reportedAt > REPORT_EVERY_MS) this.stay();
    };
    for (const name of INPUTS)
      addEventListener(name, onInput, { capture: true, passive: true, signal: watching.signal });
    const timer = setInterval(() => this.#tick(), 1000);
    void this.#ask('GET');
    return () => {
      watching.abort();
      clearInterval(timer);
    };
  };

  #tick(): void {
    const left = this.#endsAt - Date.now();
    if (this.secondsLeft !== undefined) this.secondsLeft = Math.max(0, Math.ceil(left / 1000));
    // The server is asked before any warning, since another tab may have been in use.
    const interval = left <= this.#warnFor ? CHECK_WHILE_WARNING_MS : CHECK_EVERY_MS;
    if (Date.now() - this.#askedAt > interval) void this.#ask('GET');
  }

  async #ask(method: 'GET' | 'POST'): Promise<void> {
    const turn = ++this.#latest;
    this.#askedAt = Date.now();
    const options = { signal: AbortSignal.timeout(PATIENCE_MS - 500) };
    const request = method === 'GET' ? api.GET('/api/auth/activity', options) : api.POST('/api/auth/activity', options);
    const clock = await unwrap(request).catch(() => undefined);
    if (turn !== this.#latest) return;
    if (clock) {
      this.#endsAt = Date.now() + clock.secondsLeft * 1000;
      this.#warnFor = Math.min(WARNING_MS, (clock.idleMinutes * 60_000) / 2);
    }
    const left = this.#endsAt - Date.now();
    // Out of the server's reach, the screen is cleared all the same.
    if (left <= 0) return reportSignInEnded();
    this.secondsLeft = left <= this.#warnFor ? Math.ceil(left / 1000) : undefined;
  }
}
