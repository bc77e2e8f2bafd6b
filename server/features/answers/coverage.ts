import type { Term } from './question/terms.js';
import { textOf } from './quoted/outline.js';
import type { Ranked } from './quoted/ranking.js';
import type { Asked } from './quoted/signals.js';
import { holdsDose } from './quoted/statements.js';

/** The evidence that a statement needs to open an answer, and to be added to one. */
const ENOUGH = { toAnswer: 0.82, toAdd: 0.7 };
/** An answer must open with one of the best statements. */
const CANDIDATES = 5;
/** Among several, one passes by chance more easily, so any but the first needs this much more. */
const RUNNER_UP = 0.06;
/** Stands in for the cosine when there is no embedding model, so that words alone decide. */
const NEUTRAL_SIMILARITY = 0.45;
/** A rewording lowers the cover far more than it lowers the cosine. */
const COVER_WEIGHT = 0.75;
/** A drug or kind of patient with less of the question's weight is a detail of a long story. */
const CENTRAL = 0.12;
/** What is taken off the evidence. A dose for another condition does more harm than no answer. */
const COST = { lacking: 0.15, lackingForDose: 0.25, unknown: 0.45, unfit: 0.15, noDose: 0.4, otherAge: 0.3 };
const FORBIDS = /\b(?:do not|should not|must not|not be|not recommended|never|avoid\w*|contraindicated)\b/i;

const sum = (terms: Term[], value: (term: Term) => number) => terms.reduce((total, term) => total + value(term), 0);

/**
 * The statements that answer the question, best first. None means that the library does not cover it.
 * `added` are the terms that a follow-up brought, most of which an answer must mention.
 */
export function answering(ranked: Ranked[], asked: Asked, added: string[]): Ranked[] {
  if (asked.terms.every(({ kind }) => kind === 'framing' || kind === 'number')) return [];
  const isNew = ({ mentioned }: Ranked) =>
    added.length === 0 || mentioned.filter(({ term }) => added.includes(term)).length * 2 > added.length;
  const has = (enough: number) => (statement: Ranked) => isNew(statement) && evidence(statement, asked) >= enough;
  const possible = ranked.filter((statement) => !isAboutSomethingElse(statement, asked.terms));
  const best = possible
    .slice(0, CANDIDATES)
    .find((statement, at) => has(ENOUGH.toAnswer + (at > 0 ? RUNNER_UP : 0))(statement));
  return best ? [best, ...possible.filter((statement) => statement !== best).filter(has(ENOUGH.toAdd))] : [];
}

/** Uses raw signals only: a rank or a fused score is as high for the nearest wrong passage as for a right one. */
export function evidence(statement: Ranked, { terms, wanted }: Asked): number {
  const { mentioned, nearby, similarity, fits, core, differs } = statement;
  const forDose = wanted?.kind === 'dose';
  // A term elsewhere in the passage is half there.
  const presence = (term: Term) => (Number(mentioned.includes(term)) + Number(nearby.includes(term))) / 2;
  const cover = sum(terms, (term) => term.weight * presence(term));
  const lacking = sum(
    terms.filter(({ essential }) => essential),
    (term) => {
      const most = term.unknown ? COST.unknown : forDose ? COST.lackingForDose : COST.lacking;
      return (1 - presence(term)) * Math.min(most, term.weight * (term.unknown ? 1.5 : 1));
    },
  );
  // "Do not give it" answers a question about a dose without naming one.
  const unfit = fits > 0 || FORBIDS.test(textOf(core)) ? 0 : forDose ? COST.noDose : COST.unfit;
  return (
    COVER_WEIGHT * cover + (similarity ?? NEUTRAL_SIMILARITY) - lacking - unfit - (differs.age ? COST.otherAge : 0)
  );
}

function isAboutSomethingElse({ mentioned, nearby, namesDrug, differs, core }: Ranked, terms: Term[]): boolean {
  const central = terms.filter(({ essential, weight }) => essential && weight >= CENTRAL);
  const drugs = central.filter(({ isDrug }) => isDrug);
  if (drugs.some((drug) => !nearby.includes(drug))) return true;
  if (namesDrug && drugs.length > 0 && !drugs.some((drug) => mentioned.includes(drug))) return true;
  if (differs.age && holdsDose(textOf(core))) return true;
  return central.some((term) => term.kind === 'population' && !nearby.includes(term));
}
