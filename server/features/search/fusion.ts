import type { Candidate, Candidates } from './backend.js';

/**
 * Scales each list from its lowest score to its highest, then averages the lists. A passage that a list lacks ranks
 * below all of that list, so it gets 0 there: two lists of the best candidates are all that fusion needs.
 */
export function fuse({ dense, sparse }: Candidates, depth: number): Candidate[] {
  const lists = [dense, sparse].filter((list) => list.length > 0);
  const fused = new Map<string, Candidate>();
  for (const list of lists) {
    for (const { score, ...ids } of scaled(list, depth)) {
      const earlier = fused.get(ids.passageId)?.score ?? 0;
      fused.set(ids.passageId, { ...ids, score: earlier + score / lists.length });
    }
  }
  return [...fused.values()].sort(bestFirst);
}

/** Each document's best passage. */
export function fuseDocuments(candidates: Candidates, depth: number): Candidate[] {
  const best = new Map<string, Candidate>();
  for (const passage of fuse(candidates, depth))
    if (!best.has(passage.documentId)) best.set(passage.documentId, passage);
  return [...best.values()];
}

function scaled(list: Candidate[], depth: number): Candidate[] {
  const scores = list.map(({ score }) => score);
  const top = Math.max(...scores);
  // A list that was not cut short holds every match, so its last is better than no match at all.
  const floor = list.length < depth ? Math.min(0, ...scores) : Math.min(...scores);
  return list.map((candidate) => ({
    ...candidate,
    score: top > floor ? (candidate.score - floor) / (top - floor) : 1,
  }));
}

function bestFirst(a: Candidate, b: Candidate): number {
  return b.score - a.score || (a.passageId < b.passageId ? -1 : 1);
}
