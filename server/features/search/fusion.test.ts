import { expect, test } from 'vitest';
import { fuse } from './fusion.js';

const list = (scores) => Object.entries(scores).map(([id, score]) => ({ passageId: id, documentId: id, score }));
const fused = (dense, sparse, depth = 200) => fuse({ dense: list(dense), sparse: list(sparse) }, depth);
const order = (...lists) => fused(...lists).map(({ passageId }) => passageId);

test('a passage that both sides like beats the favourite of one', () => {
  expect(order({ a: 0.7, b: 0.65, x: 0.3 }, { c: 9, b: 8, y: 2 }, 3)[0]).toBe('b');
});

test('a clear lead on one side beats a narrow one on the other, even between two passages', () => {
  expect(order({ a: 0.51, b: 0.5 }, { b: 6, a: 1 })).toEqual(['b', 'a']);
  expect(order({ a: 0.7, b: 0.1 }, { b: 6.1, a: 6 })).toEqual(['a', 'b']);
});

test("neither side's unit matters", () => {
  const scores = (unit) => fused({ a: 0.7, b: 0.6 }, { b: 3 * unit, c: 2 * unit }).map(({ score }) => score.toFixed(6));
  expect(scores(1000)).toEqual(scores(1));
});

test('scores stay between 0 and 1 for lone, equal and negative candidates', () => {
  expect(fused({}, {})).toEqual([]);
  expect(fused({}, { a: 4 })).toMatchObject([{ score: 1 }]);
  expect(fused({ a: -0.1 }, {})).toMatchObject([{ score: 0 }]);
  expect(fused({ a: 0.1, b: 0.1, c: 0.1 }, {}, 3)).toMatchObject([{ score: 1 }, { score: 1 }, { score: 1 }]);
});
