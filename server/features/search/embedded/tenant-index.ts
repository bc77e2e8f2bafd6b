import type { Candidate, Candidates, IndexFilter, IndexQuery, Point, SparseVector } from '../backend.js';
import { dot } from '../vectors.js';
import { highest, NO_SCORE } from './highest.js';
import { estimate, signsOf, signTable } from './signs.js';

/** How many of the best estimates get their exact cosine. A library up to this size is searched exactly. */
const SHORTLIST = 1500;

type Stored = Omit<Point, 'sparse'>;
export type TenantIndex = ReturnType<typeof createTenantIndex>;

/** One tenant's points. Each has a slot; a removed point leaves its slot empty until half of them are. */
export function createTenantIndex() {
  let points: (Stored | null)[] = [];
  /** The same slots, apart so that a scan need not visit each point. */
  let vectors: (Float32Array | null)[] = [];
  let signs = new Int32Array(0);
  let empty = 0;
  /** Document, then passage, to slot. */
  const slots = new Map<string, Map<string, number>>();
  /** For each term: slot, weight, slot, weight… */
  const postings = new Map<number, number[]>();

  function append(point: Stored): number {
    const slot = points.push(point) - 1;
    vectors.push(point.dense);
    const ofDocument = slots.get(point.documentId) ?? new Map<string, number>();
    slots.set(point.documentId, ofDocument.set(point.passageId, slot));
    if (!point.dense) return slot;
    const added = signsOf(point.dense);
    if (signs.length < points.length * added.length) {
      const grown = new Int32Array(2 * points.length * added.length);
      grown.set(signs);
      signs = grown;
    }
    signs.set(added, slot * added.length);
    return slot;
  }

  function vacate(slot: number): void {
    points[slot] = vectors[slot] = null;
    empty++;
  }

  function compactIfHalfEmpty(): void {
    if (empty * 2 <= points.length) return;
    const before = points;
    [points, vectors, signs, empty] = [[], [], new Int32Array(0), 0];
    const moved = before.map((point) => (point ? append(point) : -1));
    for (const [term, list] of postings) {
      let length = 0;
      for (let at = 0; at < list.length; at += 2) {
        const slot = moved[list[at] as number] as number;
        if (slot < 0) continue;
        list[length++] = slot;
        list[length++] = list[at + 1] as number;
      }
      list.length = length;
      if (length === 0) postings.delete(term);
    }
  }

  function nearest(query: Float32Array, allowed: (Stored | null)[], depth: number): Candidate[] {
    const table = signTable(query);
    const estimates = new Float32Array(allowed.length).fill(NO_SCORE);
    for (let slot = 0; slot < allowed.length; slot++) {
      if (allowed[slot] !== null && vectors[slot] !== null) estimates[slot] = estimate(table, signs, slot);
    }
    const cosines = new Float32Array(allowed.length).fill(NO_SCORE);
    for (const slot of highest(estimates, Math.max(SHORTLIST, depth * 5))) {
      cosines[slot] = dot(query, vectors[slot] as Float32Array);
    }
    return best(cosines, depth);
  }

  function matching(query: SparseVector, allowed: (Stored | null)[], depth: number): Candidate[] {
    const sums = new Float32Array(allowed.length);
    query.indices.forEach((term, position) => {
      const weight = query.values[position] as number;
      const list = postings.get(term) ?? [];
      for (let at = 0; at < list.length; at += 2) {
        const slot = list[at] as number;
        sums[slot] = (sums[slot] as number) + weight * (list[at + 1] as number);
      }
    });
    for (let slot = 0; slot < sums.length; slot++)
      if (sums[slot] === 0 || allowed[slot] === null) sums[slot] = NO_SCORE;
    return best(sums, depth);
  }

  function best(scores: Float32Array, depth: number): Candidate[] {
    const found = highest(scores, depth).map((slot) => {
      const { passageId, documentId } = points[slot] as Stored;
      return { passageId, documentId, score: scores[slot] as number };
    });
    return found.sort((a, b) => b.score - a.score);
  }

  return {
    upsert(added: Point[]): void {
      for (const { sparse, ...point } of added) {
        const earlier = slots.get(point.documentId)?.get(point.passageId);
        if (earlier !== undefined) vacate(earlier);
        const slot = append(point);
        sparse.indices.forEach((term, at) => {
          const list = postings.get(term);
          if (list) list.push(slot, sparse.values[at] as number);
          else postings.set(term, [slot, sparse.values[at] as number]);
        });
      }
      compactIfHalfEmpty();
    },

    keepOnly(documentId: string, versionId: string | null): void {
      const ofDocument = slots.get(documentId) ?? new Map<string, number>();
      for (const [passageId, slot] of ofDocument) {
        if (points[slot]?.versionId === versionId) continue;
        vacate(slot);
        ofDocument.delete(passageId);
      }
      if (ofDocument.size === 0) slots.delete(documentId);
      compactIfHalfEmpty();
    },

    query({ dense, sparse, filter, depth }: IndexQuery): Candidates {
      const tests = testsFor(filter);
      const allowed = tests.length
        ? points.map((point) => (point && tests.every((passes) => passes(point)) ? point : null))
        : points;
      return { dense: dense ? nearest(dense, allowed, depth) : [], sparse: matching(sparse, allowed, depth) };
    },
  };
}

function testsFor(filter: IndexFilter): ((point: Stored) => boolean)[] {
  const { yearFrom = -Infinity, yearTo = Infinity } = filter;
  const tests: ((point: Stored) => boolean)[] = [];
  const oneOf = (values: string[] | undefined, passes: (point: Stored, wanted: Set<string | null>) => boolean) => {
    const wanted = new Set<string | null>(values);
    if (values) tests.push((point) => passes(point, wanted));
  };
  oneOf(filter.documentIds, (point, wanted) => wanted.has(point.documentId));
  oneOf(filter.exceptDocumentIds, (point, unwanted) => !unwanted.has(point.documentId));
  oneOf(filter.collectionIds, ({ fields }, wanted) => wanted.has(fields.collectionId));
  oneOf(filter.specialty, ({ fields }, wanted) => wanted.has(fields.specialty));
  oneOf(filter.sourceType, ({ fields }, wanted) => wanted.has(fields.sourceType));
  oneOf(filter.tags, ({ fields }, wanted) => fields.tags.some((tag) => wanted.has(tag)));
  if (filter.yearFrom !== undefined || filter.yearTo !== undefined) {
    tests.push(({ fields: { year } }) => year !== null && year >= yearFrom && year <= yearTo);
  }
  return tests;
}
