import { findQuantities } from '../../safety/index.js';
import { analyse, type Citation } from '../../search/index.js';
import { type Piece, textOf } from './outline.js';
import type { Ranked } from './ranking.js';
import { type Quotation, render } from './render.js';

const MAX_CHARACTERS = 1200;
const MAX_PASSAGES = 4;
const MAX_STATEMENTS = 6;
/** How far below the best a statement may score and still be quoted. */
const MARGIN = { elsewhere: 0.25, beside: 0.35 };
const SAME_WORDS = 0.7;

const TOO_LONG =
  'The passage on this is too long to quote without losing part of its meaning. Read it in the source. [1]';

export type Quoted = { content: string; citations: Citation[] };

/** Takes statements, best first, while they add something and the answer stays short. */
export function quote(best: Ranked, others: Ranked[]): Quoted {
  let quotations = opening(best);
  if (!quotations) return { content: TOO_LONG, citations: [best.hit.citation] };
  const taken = [best];
  for (const statement of others) {
    if (taken.length === MAX_STATEMENTS) break;
    if (statement.score < best.score - (isBeside(statement, best) ? MARGIN.beside : MARGIN.elsewhere)) continue;
    if (strays(statement, best) || taken.some((earlier) => repeats(statement, earlier))) continue;
    const longer = withStatement(quotations, statement, statement.details.length);
    if (longer.length > MAX_PASSAGES || render(longer).length > MAX_CHARACTERS) continue;
    quotations = longer;
    taken.push(statement);
  }
  return { content: render(quotations), citations: quotations.map(({ citation }) => citation) };
}

/** Only the best statement's list may be cut short. Its context never is. */
function opening(best: Ranked): Quotation[] | null {
  for (let lines = best.details.length; lines >= Math.min(1, best.details.length); lines--) {
    const quotations = withStatement([], best, lines);
    if (render(quotations).length <= MAX_CHARACTERS) return quotations;
  }
  return null;
}

function withStatement(quotations: Quotation[], statement: Ranked, detailLines: number): Quotation[] {
  const { hit, lines, core, context, details } = statement;
  const earlier = quotations.find(({ citation }) => citation === hit.citation);
  const added: Piece[] = [...context, ...core, ...details.slice(0, detailLines).flatMap(({ pieces }) => pieces)];
  const quotation = {
    citation: hit.citation,
    lines,
    pieces: new Set([...(earlier?.pieces ?? []), ...added]),
    unfinished: earlier?.unfinished || detailLines < details.length,
  };
  return earlier ? quotations.with(quotations.indexOf(earlier), quotation) : [...quotations, quotation];
}

const isBeside = (statement: Ranked, best: Ranked) => statement.core[0]?.line === best.core[0]?.line;

/** Whether it lacks the drug, the patients or the kind of fact that the best statement has. */
function strays(statement: Ranked, best: Ranked): boolean {
  const lost = best.mentioned.filter((term) => !statement.mentioned.includes(term));
  if (lost.some(({ isDrug, kind }) => isDrug || kind === 'population')) return true;
  if (statement.echoes || (statement.differs.state && !best.differs.state)) return true;
  return (
    (statement.reports && !best.reports) || (statement.fits === 0 && best.fits === 1 && statement.hit !== best.hit)
  );
}

/** Like words with a new number are no repeat: two sources that disagree must both be shown. */
function repeats(statement: Ranked, earlier: Ranked): boolean {
  if (statement.hit === earlier.hit) return false;
  const [text, said] = [wholeText(statement), wholeText(earlier)];
  const known = new Set(analyse(said));
  const terms = [...new Set(analyse(text))];
  if (terms.filter((term) => known.has(term)).length < SAME_WORDS * terms.length) return false;
  const figures = new Set(findQuantities(said).map(({ value }) => value));
  const negates = (words: string) => /\b(?:no|not|never|avoid)\b/i.test(words);
  return (
    negates(text) === negates(said) &&
    findQuantities(text.replace(/\([\d,–]+\)/g, '')).every(({ value, incidental }) => incidental || figures.has(value))
  );
}

const wholeText = ({ core, details }: Ranked) => textOf([...core, ...details.flatMap(({ pieces }) => pieces)]);
