import { missingFrom, type Quantity, statedQuantities } from '../../safety/index.js';
import type { Check } from '../schemas.js';

/** Words, and the source numbers that the model put after them. Only a sentence's last clause may have none. */
export type Clause = { words: string; cited: number[] };

export type Verdict = {
  /** For each clause, the source numbers that may be shown. */
  shown: number[][];
  /** Null when the sentence gave nothing to check. */
  check: Check | null;
};

const listed = (quantities: Quantity[]) => [...new Set(quantities.map(({ text }) => text))].join(', ');

/** Decides which of a sentence's markers are shown. `sources` are the texts that the markers number, from 1. */
export function judge(clauses: Clause[], sources: string[]): Verdict {
  const wordsOf = (some: Clause[]) => some.map(({ words }) => words).join('');
  const sentence = wordsOf(clauses).trim();
  const stated = statedQuantities(sentence);
  const cited = clauses.flatMap((clause) => clause.cited);
  const real = cited.filter((number) => sources[number - 1] !== undefined);
  const lacking = (number: number, quantities: Quantity[]) => missingFrom(sources[number - 1] ?? '', quantities);
  const holding = (clause: Clause, quantities: Quantity[]) =>
    [...new Set(clause.cited)].filter((number) => real.includes(number) && lacking(number, quantities).length === 0);
  const none = clauses.map(() => []);
  const failed = (reason: string): Verdict => ({ shown: none, check: { sentence, supported: false, reason } });

  // A marker on its own would seem to vouch for whatever came before it.
  if (!/[\p{L}\p{N}]/u.test(sentence)) return { shown: none, check: null };
  if (cited.length === 0) {
    const doses = stated.filter(({ kind }) => kind === 'dose' || kind === 'count' || kind === 'frequency');
    return doses.length > 0 ? failed(`No source is cited for ${listed(doses)}.`) : { shown: none, check: null };
  }
  if (real.length === 0) return failed('The source cited for this does not exist.');

  const whole = clauses.map((clause) => holding(clause, stated));
  if (stated.length === 0) return { shown: whole, check: null };
  const passed = { sentence, supported: true, reason: 'Its numbers and units occur in the cited source.' };

  // In "1 g for adults [1] and 15 mg/kg for children [2]", each source answers for its own clause.
  const last = clauses.findLastIndex((clause) => clause.cited.length > 0);
  const own = clauses.map((clause, at) =>
    at > last ? [] : statedQuantities(wordsOf(at === last ? clauses.slice(at) : [clause])),
  );
  const apart = clauses.map((clause, at) => holding(clause, own[at]?.length ? own[at] : stated));
  const vouched = own.flatMap((quantities, at) => (apart[at]?.length ? quantities : []));
  if (stated.every(({ text }) => vouched.some((quantity) => quantity.text === text)))
    return { shown: apart, check: passed };

  const missing = stated.filter((quantity) => real.every((number) => lacking(number, [quantity]).length > 0));
  if (missing.length > 0) return failed(`Not found in the cited source: ${listed(missing)}.`);
  if (whole.flat().length > 0) return { shown: whole, check: passed };
  return failed(`Not found together in a source cited for them: ${listed(stated)}.`);
}
