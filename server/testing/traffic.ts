import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { type Hospital, rareWord } from './tiers.js';

const DOCUMENTS = '/api/admin/knowledge/documents';

/** Has each hospital search, ask, upload and delete without a pause, and checks every reply against what it did. */
export function startTraffic(hospitals: Hospital[]) {
  const seen = { searches: 0, questions: 0, uploads: 0, deletions: 0, degraded: 0, failures: [] as string[] };
  const searchMs: number[] = [];
  let running = true;
  let outage: Promise<unknown> | null = null;
  let loops: Promise<void>[] = [];

  /** A request that finds Wardbook itself dead is sent again once it is back. Any other failure counts. */
  async function persist<T>(request: (again: boolean) => Promise<T>): Promise<T> {
    for (let again = false; ; again = true) {
      try {
        return await request(again);
      } catch (error) {
        if (!outage || !(error instanceof TypeError)) throw error;
        await outage;
      }
    }
  }

  async function search(hospital: Hospital, query: string): Promise<string[]> {
    const { results, degraded } = await persist(async () => {
      const started = performance.now();
      const reply = await hospital.post('/api/medical/search', { query });
      searchMs.push(performance.now() - started);
      return reply;
    });
    seen.searches += 1;
    if (degraded) seen.degraded += 1;
    expect(results.filter(({ title }) => title !== hospital.title)).toEqual([]);
    // The nearest by meaning always fill the list, unless the index gave some that PostgreSQL does not have.
    if (!degraded) expect(results).toHaveLength(10);
    return results.map(({ documentId }) => documentId);
  }

  async function read(hospital: Hospital): Promise<void> {
    const { word, documentId } = hospital.anchors[seen.searches % hospital.anchors.length];
    expect(await search(hospital, word)).toContain(documentId);
    if (Math.random() > 0.2) return;
    const answer = await persist(() => hospital.ask('For sepsis, within how many hours is triage completed?'));
    seen.questions += 1;
    if (answer.degraded) seen.degraded += 1;
    expect(answer.citations[0]?.title, answer.outcome).toBe(hospital.title);
  }

  async function write(hospital: Hospital, added: { word: string; documentId: string }[]): Promise<void> {
    const word = rareWord();
    const fields = { title: hospital.title };
    const { documentId } = await persist(() => hospital.upload(`${word}.txt`, `The bleep is ${word}.`, fields));
    const status = async () => (await persist(() => hospital.get(`${DOCUMENTS}/${documentId}`))).indexingStatus;
    while (['pending', 'running'].includes(await status())) await sleep(100);
    expect(await search(hospital, word)).toContain(documentId);
    seen.uploads += 1;
    if (added.push({ word, documentId }) < 3) return;

    const [gone] = added.splice(seen.uploads % 2, 1);
    await persist(async (again) =>
      expect((await hospital.call('DELETE', `${DOCUMENTS}/${gone.documentId}`)).status).toBeOneOf([200, again && 404]),
    );
    expect(await search(hospital, gone.word)).not.toContain(gone.documentId);
    seen.deletions += 1;
  }

  async function loop(step: () => Promise<void>): Promise<void> {
    while (running)
      await step().then(
        () => sleep(100),
        (error) => (seen.failures.push(String(error)), sleep(500)),
      );
  }

  const added = hospitals.map(() => []);
  function resume(): void {
    running = true;
    loops = hospitals.flatMap((hospital, at) => [loop(() => read(hospital)), loop(() => write(hospital, added[at]))]);
  }
  resume();
  onTestFinished(() => void (running = false));

  return {
    resume,
    /** Lets what is under way finish, and says what was seen so far. */
    async pause() {
      running = false;
      await Promise.all(loops);
      const sorted = searchMs.toSorted((a, b) => a - b);
      const [medianMs, p99Ms] = [0.5, 0.99].map((share) => Math.round(sorted[Math.floor(sorted.length * share)]));
      return { ...seen, medianMs, p99Ms, slowestMs: Math.round(sorted.at(-1)) };
    },
    /** For `work` that kills Wardbook and starts it again. */
    async withoutWardbook(work: () => Promise<unknown>) {
      await (outage = work()).finally(() => (outage = null));
    },
  };
}
