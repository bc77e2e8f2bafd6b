import { findQuantities, type Quantity } from './quantities.js';

/** The quantities that a sentence asserts. The number of its place in a list is not one. */
export function statedQuantities(sentence: string): Quantity[] {
  return findQuantities(sentence.replace(/^[\s#>*]*\d{1,2}[.)]\**\s/, '')).filter(({ incidental }) => !incidental);
}

/**
 * Those of the quantities that the passage does not hold, in any equivalent unit. That none is missing shows only
 * that the numbers occur there: not that they belong to the same drug, route or patient.
 */
export function missingFrom(passage: string, stated: Quantity[]): Quantity[] {
  const held = findQuantities(passage);
  const readings = new Set(held.flatMap((quantity) => quantity.readings));
  const values = new Set(held.map(({ value }) => value));
  // "Daily" has no number of its own to be found by.
  if (/(?<!(?:twice|times|x)[ -])\b(?:daily|(?:each|every) day|od|qd)\b/i.test(passage)) readings.add('1 a day');
  return stated.filter((quantity) =>
    quantity.kind === 'number' && values.has(quantity.value)
      ? false
      : !quantity.readings.some((reading) => readings.has(reading)),
  );
}
