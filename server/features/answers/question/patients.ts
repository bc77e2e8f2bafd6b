import { analyse } from '../../search/index.js';
import type { ClinicalContext } from '../schemas.js';
import { type AgeGroup, ageGroupOf } from './vocabulary.js';

/** Whom a text is about, as far as its words say. */
export type Patients = {
  ages: AgeGroup[];
  /** By term: true for "vaccinated" or "with aura", false for "unvaccinated" or "without aura". */
  states: Map<string, boolean>;
};

const NEGATED_STATE = /\b(?:(?:(?<!be )not|never)(?: (?:previously|been|yet|fully|ever))* |non-)([a-z]{4,}ed)\b/gi;
const NOT_IMMUNE = /\b(?:non-?|un|not |never )immuni[sz]ed\b/i;
const NO_VACCINE =
  /\b(?:never|not|no|hasn['’]t|haven['’]t) (?:had|received|prior|previous|history of)\b[\w ]{0,20} (?:vaccin|immuni[sz]|shot|jab)/i;
const STATE =
  /\b(un|non-?|(?:not|never) (?:(?:previously|been|yet|fully) )*)?([a-z]{4,}ed|pregnant|breastfeeding)\b|\bwith(out)? (?:an? |any )?([a-z]{4,})/gi;
const AGE = /\b(\d{1,3})[ -]?(?:(year|yr|month|week|day)s?[ -]old|y\/?o)\b|\baged? (\d{1,3})\b/i;

/** "Never vaccinated" as the one word that a guideline is likely to use. */
export function negationsAsWords(text: string): string[] {
  const words = [...text.matchAll(NEGATED_STATE)].map(([, state]) => `un${state?.toLowerCase()}`);
  return [...new Set([...words, ...(NO_VACCINE.test(text) || NOT_IMMUNE.test(text) ? ['unvaccinated'] : [])])];
}

export const termsIn = (text: string): ReadonlySet<string> =>
  new Set(analyse([text, ...negationsAsWords(text)].join(' ')));

export function patientsIn(text: string): Patients {
  const states = new Map<string, boolean>();
  const both = new Set<string>();
  for (const [, not, state, out, having] of text.matchAll(STATE)) {
    const term = analyse(state ?? having ?? '')[0] ?? '';
    if (states.get(term) === Boolean(not ?? out)) both.add(term);
    states.set(term, !(not ?? out));
  }
  for (const term of both) states.delete(term);
  return { ages: analyse(text).flatMap((term) => ageGroupOf(term) ?? []), states };
}

/** The question's own words come first. The age in the clinical context counts only where they give none. */
export function patientsAskedAbout(query: string, context: ClinicalContext | null): Patients {
  const { ages, states } = patientsIn([query, ...negationsAsWords(query)].join(' '));
  const [, count, unit = 'year', aged] = AGE.exec(query) ?? [];
  const perYear = { month: 12, week: 52, day: 365 }[unit.toLowerCase()] ?? 1;
  const years = (count ?? aged) ? Number(count ?? aged) / perYear : context?.age;
  if (ages.length > 0 || years === undefined) return { ages, states };
  // Guidelines part adults from children anywhere from 12 to 18.
  const groups: AgeGroup[] =
    years < 0.08
      ? ['newborn', 'child']
      : years < 12
        ? ['child']
        : years < 18
          ? ['child', 'adult']
          : years < 65
            ? ['adult']
            : ['elderly'];
  return { ages: groups, states };
}

/** `places` go outwards from a statement to its document's title, and the nearest that says anything decides. */
export function differences(asked: Patients, places: Patients[]): { age: boolean; state: boolean } {
  const named = places.find(({ ages }) => ages.length > 0)?.ages;
  const suits = (age: AgeGroup) => named?.includes(age) || (age === 'elderly' && named?.includes('adult'));
  return {
    age: named !== undefined && asked.ages.length > 0 && !asked.ages.some(suits),
    state: [...asked.states].some(
      ([term, is]) => places.find(({ states }) => states.has(term))?.states.get(term) === !is,
    ),
  };
}
