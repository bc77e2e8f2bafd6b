// Controls, soft hyphens, zero-width spaces and stray byte-order marks. Joiners stay: some scripts spell with them.
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\0-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u00ad\u200b\u2060\ufeff\ufffe\uffff]|\p{Surrogate}/gu;
// No script piles up this many accents, and normalising them takes time by the square.
const PILED_MARKS = /(\p{M}{30})\p{M}+/gu;
// Dropping one of these would make 510 of 5-10. Word writes its unbreakable hyphen as a control.
// eslint-disable-next-line no-control-regex
const HIDDEN_HYPHEN = /(?<=\d)[\x1e\x1f\x96\x97\u00ad](?=\d)/g;
const LIGATURE = /[\ufb00-\ufb06]/g;

/** Makes one clean line. NFKC is kept to ligatures, since it would turn 10⁹ into 109. */
export function tidy(text: string): string {
  return text
    .replace(HIDDEN_HYPHEN, '-')
    .replace(INVISIBLE, '')
    .replace(LIGATURE, (ligature) => ligature.normalize('NFKC'))
    .replace(/[\s\x85]{2,}|[^\S ]|\x85/g, ' ')
    .replace(PILED_MARKS, '$1')
    .trim()
    .normalize('NFC');
}
