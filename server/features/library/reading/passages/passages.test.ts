import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { tidy } from '../tidy.js';
import { loadBudget } from './budget.js';
import { toPassages } from './passages.js';
import { sentences } from './sentences.js';

const letters = [...'abcdefghijklmnopqrstuvwxyz0123456789'];
const vocabulary = [
  '[UNK]',
  '[CLS]',
  '[SEP]',
  'give',
  'dose',
  'the',
  'with',
  'food',
  ...letters,
  ...letters.map((letter) => `##${letter}`),
];
const model = {
  added_tokens: [],
  normalizer: { type: 'BertNormalizer', clean_text: true, handle_chinese_chars: true, lowercase: true },
  pre_tokenizer: { type: 'BertPreTokenizer' },
  post_processor: { type: 'BertProcessing', cls: ['[CLS]', 1], sep: ['[SEP]', 2] },
  decoder: null,
  model: {
    type: 'WordPiece',
    unk_token: '[UNK]',
    continuing_subword_prefix: '##',
    vocab: Object.fromEntries(vocabulary.map((token, id) => [token, id])),
  },
};
const tokenizerDir = mkdtempSync(join(tmpdir(), 'wardbook-tokenizer-'));
writeFileSync(join(tokenizerDir, 'tokenizer.json'), JSON.stringify(model));
writeFileSync(join(tokenizerDir, 'tokenizer_config.json'), '{}');
afterAll(() => rmSync(tokenizerDir, { recursive: true }));

const tokenizer = new Tokenizer(model, {});
const split = async (blocks, maxTokens, title = 'A') =>
  toPassages(blocks, title, await loadBudget({ maxTokens, tokenizerDir }));
const textsOf = async (blocks, maxTokens) => (await split(blocks, maxTokens)).map(({ text }) => text);
const paragraph = (text) => ({ kind: 'paragraph', text });
const item = (depth, text, marker = '-') => ({ kind: 'item', depth, marker, text });
const filler = (count) => Array(count).fill('Give the dose with food.').join(' ');

test('no text is lost, and every passage fits the window', async () => {
  const word = fc.oneof(
    {
      weight: 20,
      arbitrary: fc.constantFrom('Give', 'the', 'dose.', 'e.g.', '0.5', 'mg;', 'food:', '漢字。', '≥5', '😀'),
    },
    { weight: 4, arbitrary: fc.string({ unit: 'grapheme', maxLength: 8 }) },
    {
      weight: 1,
      arbitrary: fc.tuple(fc.constantFrom('a', 'ab-', '😀'), fc.nat(900)).map(([unit, times]) => unit.repeat(times)),
    },
  );
  const text = (maxLength) =>
    fc.array(word, { maxLength, size: 'max' }).map((words) => tidy(`x ${words.join(' ').replaceAll('|', '')}`));
  const block = fc.oneof(
    text(150).map(paragraph),
    fc.record({ kind: fc.constant('heading'), level: fc.nat(3), text: text(6) }),
    fc.tuple(fc.nat(5), text(40), fc.constantFrom('-', '12.')).map((parts) => item(...parts)),
    fc.record({
      kind: fc.constant('table'),
      caption: fc.record({ text: text(10) }),
      rows: fc.array(fc.array(fc.record({ heading: text(3), text: text(30) }), { maxLength: 4 }), { maxLength: 4 }),
    }),
  );
  const bare = (words) => words.replaceAll(' ', '');

  await fc.assert(
    fc.asyncProperty(
      fc.array(block, { maxLength: 8 }),
      fc.constantFrom(32, 64, 256, 8192),
      text(30),
      async (blocks, maxTokens, title) => {
        const passages = await split(blocks, maxTokens, `T ${title}`);
        for (const { lead, text } of passages) {
          expect(tokenizer.encode(`${lead}\n${text}`).ids.length).toBeLessThanOrEqual(maxTokens);
          expect(text.length).toBeLessThanOrEqual(2000);
          expect(text.isWellFormed() && text.trim() !== '').toBe(true);
        }
        const output = passages.map(({ text }) => text).join('');
        let position = 0;
        for (const block of blocks) {
          if (block.kind === 'heading' && passages.some(({ section }) => section?.includes(block.text))) continue;
          const source = block.kind === 'table' ? [block.caption, ...block.rows.flat()] : [block];
          for (const character of bare(source.map(({ text }) => text).join(''))) {
            position = output.indexOf(character, position) + 1;
            if (position === 0) expect.fail(`Lost ${character}`);
          }
        }
        // Prose repeats no context, so it must come back exactly.
        const prose = blocks.filter(({ kind }) => kind === 'paragraph');
        expect(bare((await textsOf(prose, maxTokens)).join('').replaceAll('\n', ''))).toBe(
          bare(prose.map(({ text }) => text).join('')),
        );
      },
    ),
    { seed: 20_240, numRuns: 100 },
  );
});

test('sentences do not end at abbreviations or inside figures', () => {
  const parts = [
    'Give 0.5 mg, e.g. Morphine i.v. Then wait.',
    'See Fig. 2 (max. 4 g).[3]',
    'E. coli grew?',
    'p53 did not.',
  ];
  const text = parts.join(' ');
  expect([...sentences(text)].map((range) => text.slice(...range))).toEqual(parts);
});

test('a text a little over the window becomes two even parts', async () => {
  expect(await textsOf([paragraph(filler(12))], 64)).toEqual([filler(6), filler(6)]);
});

test('a passage that starts inside a list repeats its lead-in and parents', async () => {
  const children = Array.from({ length: 30 }, () => item(1, filler(1)));
  const texts = await textsOf([paragraph('Give:'), item(0, 'the dose', 'a.'), ...children], 64);
  expect(texts.length).toBeGreaterThan(2);
  for (const text of texts) expect(text).toMatch(/^Give:\na\. the dose(\n {2}- Give the dose with food\.)+$/);
});

test('the rest of a long item stands under its first sentence', async () => {
  const [, second] = await textsOf([item(0, `Zinc. ${filler(14)}`)], 64);
  expect(second).toMatch(/^- Zinc\.\n {2}- Give the dose/);
});

test('each part of a long row has the caption, the first cell and its heading', async () => {
  const row = [
    { heading: 'Drug', text: 'zinc' },
    { heading: 'Use', text: filler(30) },
  ];
  const texts = await textsOf([{ kind: 'table', caption: { text: 'Doses' }, rows: [row] }], 80);
  expect(texts.length).toBeGreaterThan(2);
  for (const text of texts) expect(text).toMatch(/^Doses\n\| Drug: zinc \| Use: Give .* food\.$/);
});

test('a heading that states a dose can be quoted', async () => {
  const [passage] = await split([{ kind: 'heading', level: 1, text: 'Zinc 5 mg' }, paragraph('With food.')], 256);
  expect(passage).toMatchObject({ section: 'Zinc 5 mg', text: 'Zinc 5 mg\nWith food.' });
});
