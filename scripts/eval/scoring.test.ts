import { expect, test } from 'vitest';
import { holdsFact, ndcg } from './scoring.js';

test('nDCG uses linear gain, and an ideal that counts documents which were not found', () => {
  const gains = new Map(Object.entries({ a: 2, b: 1, c: 0 }));
  expect(ndcg(['a', 'b'], gains, 10)).toBe(1);
  expect(ndcg(['b', 'c', 'a'], gains, 10)).toBeCloseTo(0.7602, 4);
  expect(ndcg(['a'], gains, 10)).toBeCloseTo(0.7602, 4);
  expect(ndcg(['x', 'y', 'a'], gains, 2)).toBe(0);
});

test.each([
  ['Give **5mg** daily', '5 mg', true],
  ['In step 2, 5 mg is given', '5 mg', true],
  ['10 - 20 ML/hour', '10–20 mL/hour', true],
  ['Give 25 mg', '5 mg', false],
  ['Give 0.5 mg', '5 mg', false],
  ['Give 1,500 mg', '500 mg', false],
  ['Until day 14', 'day 1', false],
  ['Give 25 mg, then 5 mg', '5 mg', true],
  ['Give 15 mg', '1.5 mg', false],
])('%j holds %j: %s', (text, fact, holds) => {
  expect(holdsFact(text, [fact], 'prose')).toBe(holds);
});

test("a table's fact may be spread along one line, but not over two", () => {
  expect(holdsFact('Drug: Examplol; Factor: 4', ['examplol 4'], 'table')).toBe(true);
  expect(holdsFact('Drug: Examplol; Factor: 4', ['examplol 4'], 'prose')).toBe(false);
  expect(holdsFact('Drug: Examplol\nFactor: 4', ['examplol 4'], 'table')).toBe(false);
});
