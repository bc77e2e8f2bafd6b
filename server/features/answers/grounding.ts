import type { Scope } from '../../platform/database/scope.js';
import { analyse, type Search } from '../search/index.js';
import { answering } from './coverage.js';
import { standaloneForms } from './question/follow-up.js';
import { negationsAsWords, patientsAskedAbout } from './question/patients.js';
import { focusOf, weighTerms } from './question/terms.js';
import { synonymsOf } from './question/vocabulary.js';
import { wantedBy } from './question/wanted.js';
import { isBackMatter } from './quoted/noise.js';
import { type Embed, rankStatements } from './quoted/ranking.js';
import { quote } from './quoted/selection.js';
import type { Ask, Grounds } from './types.js';

const PASSAGES_READ = 24;
/** About what the embedding model reads of a question. */
const LONG_QUESTION = 800;

/** `sources` is how many passages a model is to be given; 0 when there is none. */
export type GroundingNeeds = { search: Pick<Search, 'find'>; embed: Embed; sources: number };

/** Finds what the library says to a question, trying each of its standalone forms until one is covered. */
export async function ground(needs: GroundingNeeds, scope: Scope, ask: Ask): Promise<Grounds> {
  const [likeliest = ask.question, ...others] = standaloneForms(ask);
  const first = await groundQuery(needs, scope, likeliest, ask);
  for (const query of first.quoted ? [] : others) {
    const grounds = await groundQuery(needs, scope, query, ask);
    if (grounds.quoted) return grounds;
  }
  return first;
}

async function groundQuery(needs: GroundingNeeds, scope: Scope, query: string, ask: Ask): Promise<Grounds> {
  const { found, searched } = await find(needs.search, scope, query);
  const asked = {
    query: searched,
    terms: weighTerms(searched, found),
    patients: patientsAskedAbout(searched, ask.clinicalContext),
    wanted: wantedBy(focusOf(searched)),
  };
  const ranked = await rankStatements(asked, found, needs.embed);
  const [best, ...others] = answering(ranked, asked);
  const degraded = found.mode === 'keyword';
  if (!best) return { citations: [], query, degraded, quoted: null };

  // The quoted passages come first, so that the quoted answer's markers hold if it has to stand in for a model.
  const { content, citations } = quote(best, others);
  const hits = [...others.map(({ hit }) => hit), ...found.hits].filter((hit) => !isBackMatter(hit.citation.section));
  const all = [...new Set([...citations, ...hits.map(({ citation }) => citation)])];
  return { citations: all.slice(0, Math.max(citations.length, needs.sources)), query, degraded, quoted: content };
}

/** Searches for the question, in words that the library has where it lacks the clinician's own. */
async function find(search: GroundingNeeds['search'], scope: Scope, query: string) {
  const focus = focusOf(query);
  const asked =
    query.length > LONG_QUESTION ? `${focus.slice(-LONG_QUESTION)} ${query.slice(0, LONG_QUESTION)}` : query;
  const run = (text: string) => search.find(scope, { query: text, limit: PASSAGES_READ });

  const negations = negationsAsWords(asked);
  let searched = [asked, ...negations].join(' ');
  let found = await run(searched);
  const unknown = found.terms.filter(({ passages }) => passages === 0).map(({ term }) => term);
  const useful = negations.filter((word) => !unknown.includes(analyse(word)[0] ?? ''));
  const synonyms = unknown.flatMap(synonymsOf);
  if (useful.length < negations.length || synonyms.length > 0) {
    searched = [asked, ...useful].join(' ');
    found = await run([searched, ...new Set(synonyms)].join(' '));
  }
  return { found, searched };
}
