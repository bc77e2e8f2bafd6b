import type { Candidate, Candidates } from './backend.js';

/**
 * Adds each passage's standard scores from the two lists, so a side counts for more where its best stand out from its
 * rest. A passage that a list lacks gets that list's lowest score: the lists are all that fusion needs.
 */
export function fuse({ dense, sparse }: Candidates, depth: number): Candidate[] {
  const population = Math.min(depth, Math.max(dense.length, sparse.length) + 1);
  const lists = [standardised(dense, population), standardised(sparse, population)];
  const firstInBoth = lists.reduce((sum, [best]) => sum + (best?.score ?? 0), 0) || 1;
  const fused = new Map<string, Candidate>();
  for (const candidate of lists.flat()) {
    const earlier = fused.get(candidate.passageId)?.score ?? 0;
    fused.set(candidate.passageId, { ...candidate, score: Math.min(1, earlier + candidate.score / firstInBoth) });
  }
  return [...fused.values()].sort((a, b) => b.score - a.score || (a.passageId < b.passageId ? -1 : 1));
}

/** Keeps each document's first passage. */
export function onePerDocument(ranked: Candidate[]): Candidate[] {
  const first = new Map<string, Candidate>();
  for (const passage of ranked) if (!first.has(passage.documentId)) first.set(passage.documentId, passage);
  return [...first.values()];
}

/**
 * Standard deviations above the lowest score. A list that was not cut short is filled up with zeros, for passages
 * that do not match: otherwise, in a small library, a hair's breadth between two scores would count as a full step.
 */
function standardised(list: Candidate[], population: number): Candidate[] {
  const scores = Array.from({ length: population }, (_, at) => list[at]?.score ?? 0);
  const average = mean(scores);
  const deviation = Math.sqrt(mean(scores.map((score) => (score - average) ** 2)));
  const lowest = Math.min(...scores);
  const allEqual = lowest === Math.max(...scores);
  return list.map((candidate) => ({ ...candidate, score: allEqual ? 1 : (candidate.score - lowest) / deviation }));
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
