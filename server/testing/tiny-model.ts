import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// Just enough protocol buffers to write one ONNX graph.
const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);
const int = (field: number, value: number) => Buffer.from([...varint(field << 3), ...varint(value)]);
function nested(field: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([...varint((field << 3) | 2), ...varint(body.length)]), body]);
}
const [FLOAT, INT64] = [1, 7];
const value = (field: number, name: string, type: number) =>
  nested(field, nested(1, name), nested(2, nested(1, int(1, type))));

/**
 * Writes a working embedding model that knows only these words, and takes the words of one group for synonyms. What a
 * search finds by meaning therefore shows which model served it.
 */
export function writeTinyModel(folder: string, synonyms: string[][], dimensions = 16): void {
  const groups = [['[UNK]'], ...synonyms];
  const words = groups.flat();
  const weights = groups.flatMap((group, at) => {
    const noise = createHash('sha512').update(group.join()).digest();
    const vector = Array.from({ length: dimensions }, (_, axis) => (axis === at ? (at ? 1 : 0.01) : noise[axis] / 1e5));
    return group.flatMap(() => vector);
  });
  const graph = nested(
    7,
    nested(1, nested(1, 'table'), nested(1, 'input_ids'), nested(2, 'last_hidden_state'), nested(4, 'Gather')),
    nested(2, 'tiny'),
    nested(
      5,
      int(1, words.length),
      int(1, dimensions),
      int(2, FLOAT),
      nested(8, 'table'),
      nested(9, Buffer.from(Float32Array.from(weights).buffer)),
    ),
    value(11, 'input_ids', INT64),
    value(12, 'last_hidden_state', FLOAT),
  );
  const vocab = Object.fromEntries(words.map((word, id) => [word, id]));
  const files = {
    'onnx/model.onnx': Buffer.concat([int(1, 8), graph, nested(8, int(2, 13))]),
    'config.json': JSON.stringify({ hidden_size: dimensions }),
    'tokenizer_config.json': '{}',
    'tokenizer.json': JSON.stringify({
      added_tokens: [],
      normalizer: { type: 'Lowercase' },
      pre_tokenizer: { type: 'BertPreTokenizer' },
      post_processor: null,
      decoder: null,
      model: { type: 'WordPiece', unk_token: '[UNK]', continuing_subword_prefix: '##', vocab },
    }),
  };
  mkdirSync(join(folder, 'onnx'), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}
