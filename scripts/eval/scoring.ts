/** nDCG with linear gain, as trec_eval computes it. `gains` holds the judged documents of one query. */
export function ndcg(ranking: string[], gains: Map<string, number>, depth: number): number {
  const discounted = (values: number[]) =>
    values.slice(0, depth).reduce((sum, gain, rank) => sum + Math.max(gain, 0) / Math.log2(rank + 2), 0);
  const ideal = discounted([...gains.values()].sort((a, b) => b - a));
  return ideal === 0 ? 0 : discounted(ranking.map((id) => gains.get(id) ?? 0)) / ideal;
}

/** Whether a text states one of the expected strings. In a table row, other words may stand between theirs. */
export function holdsFact(text: string, expected: string[], kind: string): boolean {
  return expected.map(wordsOf).some((fact) => {
    if (fact.length === 0) return false;
    if (contains(wordsOf(text), fact.join(''))) return true;
    return kind === 'table' && text.split('\n').some((line) => hasInOrder(wordsOf(line), fact));
  });
}

/** Runs of letters, and whole numbers. */
function wordsOf(text: string): string[] {
  const words =
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/\d+(?:,\d{3}(?!\d))*(?:\.\d+)*|\p{L}+/gu) ?? [];
  return words.map((word) => word.replaceAll(',', ''));
}

/** Ignores the gaps between words, but "5 mg" is not in "25 mg" or "0.5 mg". */
function contains(words: string[], fact: string): boolean {
  const insideNumber = new Set<number>();
  let joined = '';
  for (const word of words) {
    if (/^\d/.test(word)) for (let at = 1; at < word.length; at++) insideNumber.add(joined.length + at);
    joined += word;
  }
  for (let at = joined.indexOf(fact); at >= 0; at = joined.indexOf(fact, at + 1)) {
    if (!insideNumber.has(at) && !insideNumber.has(at + fact.length)) return true;
  }
  return false;
}

function hasInOrder(words: string[], wanted: string[]): boolean {
  return words.reduce((matched, word) => (word === wanted[matched] ? matched + 1 : matched), 0) === wanted.length;
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;
}
