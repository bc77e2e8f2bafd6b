import { Tokenizer } from '@huggingface/tokenizers';
import { readFile } from 'node:fs/promises';
import { getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { workerData } from 'piscina';
import type { Lane } from './lanes.js';
import type { EmbeddingModel } from './model.js';

type TextEncoder = { encode(text: string): { ids: number[] } };

const { model, folder, lane } = workerData as { model: EmbeddingModel; folder: string; lane: Lane };
const { dimensions, maxTokens } = model;
const readJson = async (name: string) => JSON.parse(await readFile(join(folder, name), 'utf8')) as object;

// The package's type declarations do not resolve under NodeNext.
const WordPieces = Tokenizer as unknown as new (tokenizer: object, config: object) => TextEncoder;
const tokenizer = new WordPieces(await readJson('tokenizer.json'), await readJson('tokenizer_config.json'));
const session = await InferenceSession.create(join(folder, model.graph), {
  intraOpNumThreads: 1,
  interOpNumThreads: 1,
  logSeverityLevel: 3,
});

// Only on Linux has a thread a priority of its own. Five steps favour requests without starving indexing.
if (lane === 'indexing' && process.platform === 'linux') setPriority(Math.min(getPriority() + 5, 19));

/** One text a run: batches are slower on a CPU, and would make an int8 vector depend on its neighbours. */
export default async function embed(text: string): Promise<Float32Array> {
  const { ids } = tokenizer.encode(text);
  // Keeps the closing marker.
  if (ids.length > maxTokens) ids.splice(maxTokens - 1, ids.length - maxTokens);
  const row = (values: BigInt64Array) => new Tensor('int64', values, [1, ids.length]);
  const inputs = Object.entries({
    input_ids: row(BigInt64Array.from(ids, BigInt)),
    attention_mask: row(new BigInt64Array(ids.length).fill(1n)),
    token_type_ids: row(new BigInt64Array(ids.length)),
  });
  const output = await session.run(Object.fromEntries(inputs.filter(([name]) => session.inputNames.includes(name))));
  const tokens = output.last_hidden_state;
  if (tokens?.dims[2] !== dimensions) throw new Error(`It gives no last_hidden_state of ${dimensions} dimensions.`);
  return unitMean(tokens.data as Float32Array);
}

function unitMean(tokens: Float32Array): Float32Array {
  const sum = new Float32Array(dimensions);
  for (let start = 0; start < tokens.length; start += dimensions) {
    for (let at = 0; at < dimensions; at++) sum[at] = (sum[at] ?? 0) + (tokens[start + at] ?? 0);
  }
  const length = Math.hypot(...sum);
  return sum.map((value) => value / length);
}
