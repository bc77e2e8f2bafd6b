import type { Term } from './question/terms.js';
import { textOf } from './quoted/outline.js';
import type { Ranked } from './quoted/ranking.js';
import type { Asked } from './quoted/signals.js';

/** The evidence that a statement needs to open an answer, and to be added to one. */
const ENOUGH = { toAnswer: 1.05, toAdd: 0.9 };
/** An answer must open with one of the best statements. */
const CANDIDATES = 5;
/** Stands in for the cosine when there is no embedding model, so that words alone decide. */
const NEUTRAL_SIMILARITY = 0.46;
/** A drug or kind of patient with less of the question's weight is a detail of a long story. */
const CENTRAL = 0.12;
const FORBIDS = /\b(?:do not|should not|must not|not be|not recommended|never|avoid\w*|contraindicated)\b/i;

const sum = (terms: Term[], value: (term: Term) => number) => terms.reduce((total, term) => total + value(term), 0);

/** The statements that answer the question, best first. None means that the library does not cover it. */
export function answering(ranked: Ranked[], asked: Asked): Ranked[] {
  if (asked.terms.every(({ kind }) => kind === 'framing')) return [];
  const best = ranked.slice(0, CANDIDATES).find((statement) => evidence(statement, asked) >= ENOUGH.toAnswer);
  if (!best) return [];
  return [best, ...ranked.filter((statement) => statement !== best && evidence(statement, asked) >= ENOUGH.toAdd)];
}

/** Uses raw signals only: a rank or a fused score is as high for the nearest wrong passage as for a right one. */
export function evidence(statement: Ranked, { terms, wanted }: Asked): number {
  const { mentioned, nearby, similarity, fits, core } = statement;
  if (isAboutSomethingElse(statement, terms)) return 0;
  const cover = (sum(mentioned, ({ weight }) => weight) + sum(nearby, ({ weight }) => weight)) / 2;
  const lacking = terms.filter((term) => term.essential && !nearby.includes(term));
  const foreign = sum(lacking, ({ inLibrary, weight }) =>
    inLibrary ? Math.min(0.22, weight) : Math.min(0.45, 1.5 * weight),
  );
  // "Do not give it" answers a question about a dose without naming one.
  const unfit = fits > 0 || FORBIDS.test(textOf(core)) ? 0 : wanted?.kind === 'dose' ? 0.4 : 0.15;
  return cover + (similarity ?? NEUTRAL_SIMILARITY) - foreign - unfit;
}

function isAboutSomethingElse({ mentioned, nearby, namesDrug, differs }: Ranked, terms: Term[]): boolean {
  const central = terms.filter(({ essential, weight }) => essential && weight >= CENTRAL);
  const drugs = central.filter(({ isDrug }) => isDrug);
  if (drugs.some((drug) => !nearby.includes(drug))) return true;
  if (namesDrug && drugs.length > 0 && !drugs.some((drug) => mentioned.includes(drug))) return true;
  return differs.age || central.some((term) => term.kind === 'population' && !nearby.includes(term));
}
