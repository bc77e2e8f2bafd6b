import type { Candidate, Strength } from '../../../../server/features/identity/strength';
import { startWorker } from './start-worker';

export type PasswordOwner = Candidate['owner'];

/** Judges in a worker, which is fetched at the first keystroke. Should that fail, the server still judges. */
export class Meter {
  strength = $state.raw<Strength>();
  #worker: Worker | undefined;
  #busy = false;
  #waiting: Candidate | undefined;

  /** Of the candidates that come while one is being judged, only the last is. */
  judge(candidate: Candidate): void {
    this.#waiting = candidate;
    if (!this.#busy) this.#sendWaiting();
  }

  close = () => this.#worker?.terminate();

  #sendWaiting(): void {
    if (!this.#worker) {
      this.#worker = startWorker();
      this.#worker.onmessage = ({ data }: MessageEvent<Strength>) => {
        this.#busy = false;
        if (this.#waiting) this.#sendWaiting();
        else this.strength = data;
      };
    }
    this.#worker.postMessage(this.#waiting);
    this.#waiting = undefined;
    this.#busy = true;
  }
}
