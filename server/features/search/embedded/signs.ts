/** One bit for each dimension: whether it is positive. */
export function signsOf(vector: Float32Array): Uint8Array {
  const signs = new Uint8Array(Math.ceil(vector.length / 8));
  for (let at = 0; at < vector.length; at++) {
    if ((vector[at] as number) > 0) signs[at >> 3] = (signs[at >> 3] as number) | (1 << (at & 7));
  }
  return signs;
}

/** For each byte of a vector's signs and each value it can take, the sum of the query's dimensions that it selects. */
export function signTable(query: Float32Array): Float32Array {
  const table = new Float32Array(Math.ceil(query.length / 8) * 256);
  for (let byte = 0; byte * 8 < query.length; byte++) {
    for (let value = 1; value < 256; value++) {
      const topBit = 31 - Math.clz32(value);
      const without = table[byte * 256 + (value ^ (1 << topBit))] as number;
      table[byte * 256 + value] = without + (query[byte * 8 + topBit] ?? 0);
    }
  }
  return table;
}

/** Ranks vectors nearly as the cosine does, for an eighth of the arithmetic and a 32nd of the memory traffic. */
export function estimate(table: Float32Array, signs: Uint8Array, slot: number): number {
  const bytes = table.length >> 8;
  let sum = 0;
  for (let byte = 0, at = slot * bytes; byte < bytes; byte++, at++) {
    sum += table[(byte << 8) | (signs[at] as number)] as number;
  }
  return sum;
}
