import { findQuantities, type Quantity } from '../../safety/index.js';
import { analyse } from '../../search/index.js';

/** Whether a text holds the kind of thing that was asked for, from 0 to 1. */
type Fit = (text: string) => number;
export type Wanted = { kind: 'dose' | 'count' | 'time' | 'figure' | 'place'; fit: Fit };

const INTERVAL = /\b(?:every|each|daily|weekly|monthly|annual|annually|yearly|hourly|once|twice|periodically)\b/i;
const PLACE = /\b(?:sites?|area|space|line|side|muscle|thigh|arm|deltoid|abdomen|vein|skin|room|ward|unit|into the)\b/i;
const MOMENT = /\b(?:immediately|as soon as|until|within|before|after|when|if)\b/i;

/** A text's numbers, without its references to other works, years, tables and recommendations. */
export function figures(text: string): Quantity[] {
  const pointers =
    /[([][\d,–\s-]+[)\]]|\b(?:19|20)\d\d\b(?! ?[a-z]{1,5}\b\/)|\b(?:table|figure|fig\.|box|recommendation|type:|section) \d+/gi;
  return findQuantities(text.replace(pointers, ' ')).filter(({ incidental }) => !incidental);
}

const has = (text: string, ...kinds: Quantity['kind'][]) => figures(text).some(({ kind }) => kinds.includes(kind));
const anyFigure: Fit = (text) => Number(figures(text).length > 0);

/** Null for a question that asks for no particular kind of thing. */
export function wantedBy(query: string): Wanted | null {
  const counted = /\b(?:how many|number of) ((?:[\w-]+ ?){1,4})/i.exec(query)?.[1];
  if (counted) return { kind: 'count', fit: countOf(counted) };
  if (/\bhow (?:often|frequently)\b|\b(?:frequency|intervals?)\b/i.test(query)) {
    return { kind: 'time', fit: (text) => (INTERVAL.test(text) || has(text, 'time', 'frequency') ? 1 : 0) };
  }
  if (
    /\bhow (?:long|soon|late|early|quickly|fast)\b|\b(?:duration|time (?:limit|window|frame)|what days?|which days?|schedule)\b/i.test(
      query,
    )
  ) {
    return {
      kind: 'time',
      fit: (text) => (has(text, 'time') || /\bdays? \d/.test(text) ? 1 : MOMENT.test(text) ? 0.3 : 0),
    };
  }
  if (
    /\bhow much\b|\b(?:dos(?:e|es|age|ing)|bolus|volume)\b/i.test(query) &&
    !/^(?:when|where|why|who|is|can|should)\b/i.test(query)
  ) {
    return {
      kind: 'dose',
      fit: (text) => (has(text, 'dose') ? 1 : has(text, 'count', 'frequency', 'measure') ? 0.5 : 0),
    };
  }
  const measured =
    /\bhow (?:high|low|far|old|big|large|deep)\b|\b(?:at|above|below|to) what\b|\b(?:what|which)\b.{0,40}\b(?:target|goal|threshold|cut-?off|limit|level|range|rate|size|ratio|factor|percentage|proportion|concentration|temperature|age|score|category|maximum|minimum)\b/i;
  if (measured.test(query)) return { kind: 'figure', fit: anyFigure };
  return /^where\b|\b(?:what|which) site\b/i.test(query)
    ? { kind: 'place', fit: (text) => (PLACE.test(text) ? 1 : 0.3) }
    : null;
}

/** For "how many vaccine doses", a number just before one of those words. */
function countOf(phrase: string): Fit {
  const things = analyse(phrase.split(/\b(?:do|does|is|are|should|can|must|of|for|to|in|after)\b/i)[0] ?? '');
  const noun = /\b(?:shots|jabs|injections|vaccinations|vaccines)\b/i.test(phrase) ? 'dose' : (things.at(-1) ?? '');
  return (text) => {
    const counts = figures(text).some((figure) => figure.kind !== 'number' && analyse(figure.text).includes(noun));
    return counts ? 1 : anyFigure(text) / 2;
  };
}
