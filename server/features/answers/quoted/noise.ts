const BACK_MATTER =
  /^(?:[\d.]+ )?(?:references?|bibliography|works cited|(?:table of )?contents|index|acknowledge?ments?|editorial board)$/i;
const CONTENTS_LINE = /(?:(?:\. ?){4,}|…+)\s*[\divx]{1,4}(?:$| \|)/;
const REFERENCE =
  /\b(?:19|20)\d\d[;:] ?\d+(?:\([\w -]+\))?[:[] ?\w|\bdoi(?::|\.org)|\bPMID\b|\bISBN\b|(?:\b\p{Lu}[\p{L}-]+ \p{Lu}{1,3}, ){2}|\p{Lu}, et al\./u;

/** Whether a passage's own heading says that it states nothing. */
export function isBackMatter(section: string | null): boolean {
  return BACK_MATTER.test(section?.split(' › ').at(-1) ?? '');
}

/** A line of a reference list or of a table of contents. Prose that cites a work in brackets is neither. */
export function isApparatus(line: string): boolean {
  return CONTENTS_LINE.test(line) || REFERENCE.test(line.replace(/(?<= )\([^()]*\)/g, ''));
}
