import type { SparseVector } from './backend.js';

const K1 = 1.2;
const B = 0.75;
/** Terms in a typical passage. Fixed, so that a stored weight never depends on what else is stored. */
const AVERAGE_LENGTH = 100;

/** A text as distinct hashed terms and how often each occurs. */
export type TermCounts = { terms: number[]; counts: number[] };

export function countTerms(hashes: number[]): TermCounts {
  const counts = new Map<number, number>();
  for (const hash of hashes) counts.set(hash, (counts.get(hash) ?? 0) + 1);
  return { terms: [...counts.keys()], counts: [...counts.values()] };
}

/** The passage's half of BM25. Its dot product with the query's IDFs is the score. */
export function passageWeights({ terms, counts }: TermCounts): SparseVector {
  const length = counts.reduce((sum, count) => sum + count, 0);
  const damping = K1 * (1 - B + (B * length) / AVERAGE_LENGTH);
  return { indices: terms, values: counts.map((count) => (count * (K1 + 1)) / (count + damping)) };
}

export function inverseFrequency(passagesWithTerm: number, passages: number): number {
  return Math.log(1 + (passages - passagesWithTerm + 0.5) / (passagesWithTerm + 0.5));
}

export function keywordScore(query: SparseVector, passage: SparseVector): number {
  const weights = new Map(query.indices.map((term, at) => [term, query.values[at] ?? 0]));
  return passage.indices.reduce((sum, term, at) => sum + (weights.get(term) ?? 0) * (passage.values[at] ?? 0), 0);
}
