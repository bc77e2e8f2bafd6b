const GREEK_NAMES: Record<string, string> = { α: 'alpha', β: 'beta', γ: 'gamma', δ: 'delta', κ: 'kappa' };

/** Makes text that reads the same compare the same. Keeps letter case, which tells "WHO" from "who". */
export function foldCharacters(text: string): string {
  return (
    text
      // Decomposition alone would turn "1½" into "11/2" and "10⁹" into "109".
      .replace(/(?<=\d)(?=[¼-¾⅐-⅞²³¹⁰⁴-⁹])/g, ' ')
      .normalize('NFKD')
      // Accents, then Hebrew and Arabic vowel points. Other scripts' marks are part of their spelling.
      .replace(/[\u0300-\u036f\u0591-\u05bd\u064b-\u0652]/g, '')
      .replace(/[\u00ad\u200b\u2060\ufeff]/g, '')
      .normalize('NFC')
      .replace(/[\u2010\u2011]/g, '-')
      .replace(/(?<=\d)·(?=\d)/g, '.')
      .replace(/n['’]t\b/gi, ' not')
      .replace(/['’](?:s|d|m|ll|re|ve)\b/gi, '')
      .replace(/(?<!\p{L})[μu]g(?!\p{L})/gu, 'mcg')
      .replace(/(?<!\p{sc=Greek})[αβγδκ](?!\p{sc=Greek})/gu, (letter) => ` ${GREEK_NAMES[letter] ?? letter} `)
  );
}

/** British to American, so that either spelling finds both. Takes a lower-case word. */
export function foldSpelling(word: string): string {
  return word
    .replace(/æ/g, 'ae')
    .replace(/œ/g, 'oe')
    .replace(/ae(?=m|di|sth|col|sar|tiol|c(?:al|um|es))/g, 'e')
    .replace(/oe(?=dem|soph|str|lia|t(?:al|us)|a$|al$)/g, 'e')
    .replace(/(?<=tum|col|lab|behavi|od)our/, 'or')
    .replace(/(?<=...)is(?=(?:e|ed|es|er|ers|ing|ation|ations)$)/, 'iz')
    .replace(/sulph/, 'sulf')
    .replace(/ß/g, 'ss');
}

/** "1,000", ".5" and "2.50" as "1000", "0.5" and "2.5". */
export function foldNumber(number: string): string {
  const plain = number.replace(/^0,/, '0.').replaceAll(',', '').replace(/^\./, '0.');
  return /^\d+\.\d{1,12}$/.test(plain) ? plain.replace(/\.?0+$/, '') : plain;
}
