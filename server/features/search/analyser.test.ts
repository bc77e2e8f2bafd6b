import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from './analyser.js';

test.each([
  ['What is the dose for bleeding?', ['dose', 'bleed']],
  ['0.5 mg/kg', ['0.5', 'mg', 'kg']],
  ['10-20mL q6h', ['10', '20', 'ml', 'q6h']],
  ['days 0,3,7 and 14.', ['day', '0', '3', '7', '14']],
  ['dose-0.5', ['dose', '0.5']],
  ['Stop.5 days', ['stop', '5', 'day']],
  ['1½ tablets', ['1', '1', '2', 'tablet']],
  ['COVID-19', ['covid19', 'covid', '19']],
  ['B12 and HbA1c', ['b12', 'hba1c']],
  ['vitamin A in a child', ['vitamin', 'a', 'child']],
  ['who follows WHO', ['follow', 'who']],
  ["don't give", ['not', 'give']],
  ['Гипертония मधुमेह', ['гипертония', 'मधुमेह']],
  ['高血压10mg', ['高血', '血压', '10', 'mg']],
])('%s', (text, terms) => {
  expect(analyse(text)).toEqual(terms);
});

test.each([
  ['500mg', '500 mg'],
  ['.5', '0.50'],
  ['0,5', '0·5'],
  ['1,000 units', '1000 unit'],
  ['50 µg', '50 mcg'],
  ['COVID19', 'covid‑19'],
  ['Ménière’s', 'meniere'],
  ['β-blockers', 'beta blocker'],
  ['paediatric haemorrhage, œdema, diarrhoea', 'pediatric hemorrhage, edema, diarrhea'],
  ['nebulised', 'nebulized'],
  ['ﬁbril\u00adlation', 'fibrillation'],
  ['سُكَّر', 'سكر'],
])('%s is searched as %s', (one, other) => {
  expect(analyse(one)).toEqual(analyse(other));
  expect(analyse(one)).not.toEqual([]);
});

test.each([
  ['0.5', '5'],
  ['1.5', '15'],
  ['10.0', '1'],
  ['100', '10'],
  ['mg', 'mcg'],
  ['hypotension', 'hypertension'],
])('%s shares no term with %s', (one, other) => {
  expect(analyse(one).filter((term) => analyse(other).includes(term))).toEqual([]);
});

test('any text gives terms that are neither empty nor spaced', () => {
  const wellFormed = (text) => analyse(text).every((term) => /^\S+$/.test(term));
  fc.assert(fc.property(fc.string({ unit: 'binary' }), wellFormed), { seed: 1, numRuns: 500 });
});

test.each(['a', '1', '1,', '1.', 'a1', 'a-1', '0', '高', 'é'])('a long run of %j is analysed quickly', (unit) => {
  const start = performance.now();
  analyse(`1.${unit.repeat(50_000)}x`);
  expect(performance.now() - start).toBeLessThan(2000);
});
