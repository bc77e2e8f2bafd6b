import { analyse, type Citation } from '../../search/index.js';
import { termsIn } from '../question/patients.js';
import { mentions, type Term } from '../question/terms.js';
import { ageGroupOf, kindOf, looksLikeDrug } from '../question/vocabulary.js';
import { holdsDose } from './statements.js';

/** The nearest heading is always shown. Those above it are too while short, since one may name the drug or patients. */
const SHORT_HEADING = 45;
const LONGEST_HEADING = 120;

type Quote = { citation: Citation; text: string };

/** What stands over each quotation; empty where nothing need. The citation already shows the document's title. */
export function headingsOver(quotes: Quote[], asked: Term[]): string[] {
  const own = quotes.map((quote) => ({ ...quote, path: sectionOf(quote) }));
  return own.map(({ citation, text, path }, at) => {
    const isLikeAnother = own.some(
      (other) => other.citation.documentId !== citation.documentId && other.path.join() === path.join(),
    );
    // With no heading it would seem to stand under the one before.
    const isBare =
      path.length === 0 &&
      own
        .slice(0, at)
        .some(
          (other) => other.citation.section !== citation.section || other.citation.documentId !== citation.documentId,
        );
    const titled = isLikeAnother || isBare || completesDose(citation.title, `${path.join('\n')}\n${text}`, asked);
    const library = citation.referenceLibrary ? [`${citation.referenceLibrary.name} (reference library)`] : [];
    return [...library, ...(titled ? [citation.title] : []), ...path].map(shorten).join(' › ');
  });
}

function sectionOf({ citation: { title, section }, text }: Quote): string[] {
  const path = [...new Set(section?.split(' › ').map((heading) => heading.trim()))].filter(
    (heading) => heading.toLowerCase() !== title.trim().toLowerCase(),
  );
  const dose = holdsDose(text);
  const nearest = termsIn(path.at(-1) ?? '');
  const addsNothing = (heading: string) =>
    analyse(heading.replace(/^[\d.]+ /, '')).every((term) => nearest.has(term) || kindOf(term) === 'framing');
  const matters = (heading: string, at: number) =>
    (dose && (namesDrugOrPatients(heading) || (at === path.length - 2 && heading.length <= LONGEST_HEADING / 2))) ||
    (heading.length <= SHORT_HEADING && (dose || at === path.length - 2));
  return path.filter((heading, at) => at === path.length - 1 || (matters(heading, at) && !addsNothing(heading)));
}

/** Whether only the title says which drug, patients or condition a dose is for. */
function completesDose(title: string, shown: string, asked: Term[]): boolean {
  if (!holdsDose(shown)) return false;
  const [titled, said] = [termsIn(title), termsIn(shown)];
  const groups = new Set([...said].map(ageGroupOf));
  const drugs = analyse(
    title
      .split(/\P{L}+/u)
      .filter(looksLikeDrug)
      .join(' '),
  );
  const patients = [...titled].filter(
    (term) => kindOf(term) === 'population' && !(ageGroupOf(term) && groups.has(ageGroupOf(term))),
  );
  return (
    [...drugs, ...patients].some((term) => !said.has(term)) ||
    asked.some((term) => term.essential && mentions(titled, term) && !mentions(said, term))
  );
}

function namesDrugOrPatients(heading: string): boolean {
  return heading.split(/\P{L}+/u).some(looksLikeDrug) || analyse(heading).some((term) => kindOf(term) === 'population');
}

/** Drops a number at the cut, which would stand without its unit. */
function shorten(heading: string): string {
  if (heading.length <= LONGEST_HEADING) return heading;
  return `${heading.slice(0, LONGEST_HEADING).replace(/(?:\s+\S*\d)*\s+\S*$/, '')} …`;
}
