/**
 * Function words, and the words a question is framed with. Negations stay searchable, as do words such as "all",
 * "before" and "under" that carry clinical meaning.
 */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  `a about also am an and any are as at be because been being but by can could did do does doing for from had has have
  having he her here him his how i if in into is it its itself may me might my of on onto or our shall she should so
  some such than that the their them then there these they this those to upon us was we were what when where whether
  which while who whom whose why will with would you your`.split(/\s+/),
);

/** After these, "A" and "I" name a kind. */
export const NAMED_BY_LETTER: ReadonlySet<string> = new Set(
  'class factor grade group hep hepatitis influenza phase stage troponin type vitamin'.split(' '),
);
