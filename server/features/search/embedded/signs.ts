/** One bit for each dimension: whether it is positive. */
export function signsOf(vector: Float32Array): Int32Array {
  const signs = new Int32Array(Math.ceil(vector.length / 32));
  for (let at = 0; at < vector.length; at++) {
    if ((vector[at] as number) > 0) signs[at >> 5] = (signs[at >> 5] as number) | (1 << (at & 31));
  }
  return signs;
}

/** For each byte of a vector's signs and each value it can take, the sum of the query's dimensions that it selects. */
export function signTable(query: Float32Array): Float32Array {
  const table = new Float32Array(Math.ceil(query.length / 32) * 1024);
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
export function estimate(table: Float32Array, signs: Int32Array, slot: number): number {
  const words = table.length >> 10;
  let sum = 0;
  for (let word = 0; word < words; word++) {
    const bits = signs[slot * words + word] as number;
    const row = word << 10;
    const low = (table[row | (bits & 255)] as number) + (table[row | 256 | ((bits >>> 8) & 255)] as number);
    const high = (table[row | 512 | ((bits >>> 16) & 255)] as number) + (table[row | 768 | (bits >>> 24)] as number);
    sum += low + high;
  }
  return sum;
}
