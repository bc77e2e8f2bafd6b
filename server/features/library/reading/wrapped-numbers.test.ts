import { describe, expect, test } from 'vitest';
import { drawPdf } from '../../../testing/files/index.js';
import { readFile } from './formats.js';

async function linesOf(bytes, mediaType, maxTokens = 512) {
  const window = { maxTokens, tokenizerDir: null };
  const { passages } = await readFile({ bytes: Buffer.from(bytes), mediaType, title: 'T', fallbackTitle: 'T', window });
  return passages.flatMap(({ text }) => text.split('\n'));
}
const marksOf = (lines, y = 100) =>
  lines.map((line, at) => ({ text: line.trim(), x: 72 + line.search(/\S/) * 4, y: y + at * 14 }));
const pdf = async (...pages) => linesOf(await drawPdf(pages.map((marks) => ({ marks }))), 'application/pdf');

const FULL = 'The nurse in charge of the ward checks the chart with the doctor and then gives the vaccine';

describe.each([
  ['PDF', (lines) => pdf(marksOf(lines))],
  ['plain text', (lines) => linesOf(lines.join('\n'), 'text/plain')],
  ['Markdown', (lines) => linesOf(lines.join('\n'), 'text/markdown')],
])('%s', (_, read) => {
  test.each([
    [`${FULL} on 0, 3, 7 and`, '14. Inject it slowly.'],
    [`${FULL} on day`, '1. Inject it slowly.'],
    [`${FULL} (0, 3, 7 and`, '14) in the arm.'],
    [`${FULL} for hepatitis`, 'B. Inject it slowly.'],
    [`${FULL} 1) now, 2) soon;`, '3) later.'],
    [`${FULL} in turn:`, '1) now, 2) soon, and 3) later.'],
    [`${FULL} as 5`, '- 10 mg.'],
    [`${FULL} as 5 mg`, '– 10 mg.'],
    [`${FULL} kept at`, '- 20 °C.'],
    [`${FULL} again`, '- if it is due - in the arm.'],
    [`${FULL} if it is`, '> 38 °C.'],
    [`1. ${FULL} on 7 and`, '   14. Inject it slowly.'],
    [`1. ${FULL} on 7 and`, '14. Inject it slowly.'],
    [`1. ${FULL} on 1 and`, '   2. Inject it slowly.'],
    [`1. ${FULL} using`, '5 mL.'],
    [`- ${FULL} as 5`, '  - 10 mg.'],
  ])('a sentence stays whole: …%#', async (...lines) => {
    expect(await read(lines)).toEqual([lines.map((line) => line.trim()).join(' ')]);
  });

  test.each([
    [`${FULL} to one of`, '1. the adults', '2. the children'],
    [`${FULL} as`, '- 5 mg by mouth', '- 2 mg by vein'],
    [`${FULL} as follows:`, '- slowly'],
    [`1. ${FULL} on 7 and`, '2. waits'],
    [`- ${FULL} on day 5`, '- 10 mg follows'],
    ['Ward 5', '- 10 beds', '- 2 cots'],
    ['0. Give the first dose', '3. Give the second', '7. Give the third'],
  ])('a list stays a list: %#', async (...lines) => {
    expect(await read(lines)).toEqual(lines);
  });
});

test('a series inside a sentence is not taken for the start of a list further down', async () => {
  const series = [`${FULL} in turn:`, '1) now, 2) soon, and 3) later.'];
  const rest = ['Then:', '1) wait', '2) look'];
  expect(await pdf(marksOf([...series, ...rest]))).toEqual([series.join(' '), ...rest]);
});

test('a number that opens the next page stays with its sentence', async () => {
  expect(await pdf(marksOf([`${FULL} on 7 and`], 660), marksOf(['14. Inject it.']))).toEqual([
    `${FULL} on 7 and 14.`,
    'Inject it.',
  ]);
});

test('a range that wraps in a table cell stays a range', async () => {
  const rules = [
    ...[100, 120, 160].map((y) => ({ from: [72, y], to: [300, y] })),
    ...[72, 200, 300].map((x) => ({ from: [x, 100], to: [x, 160] })),
  ];
  const cells = [
    { text: 'Drug', x: 76, y: 115, bold: true },
    { text: 'Dose', x: 204, y: 115, bold: true },
    { text: 'Morphine', x: 76, y: 135 },
    { text: 'By mouth, give 5', x: 204, y: 135 },
    { text: '- 10 mg', x: 204, y: 149 },
  ];
  expect(await pdf([...cells, ...rules])).toEqual(['| Drug: Morphine | Dose: By mouth, give 5 - 10 mg']);
});

test.each([
  ['text/markdown', '>50 kg: give 1 g', ['>50 kg: give 1 g']],
  ['text/markdown', '- < 50 kg: 500 mg\n- > 50 kg: 1 g', ['- < 50 kg: 500 mg', '- > 50 kg: 1 g']],
  ['text/markdown', '> 4 g is the most\n> 2 people check it', ['4 g is the most 2 people check it']],
  ['text/markdown', '1. Weigh\n1. Give', ['1. Weigh', '2. Give']],
  ['text/plain', 'Give 5\u00ad10 mg or 1\x1e2 g', ['Give 5-10 mg or 1-2 g']],
  ['text/plain', '·5 mg at night', ['·5 mg at night']],
  ['text/plain', 'Give 500\nmg every\n6 hours', ['Give 500 mg every 6 hours']],
  ['text/plain', `${FULL} by (140\n− age) units`, [`${FULL} by (140 − age) units`]],
])('a figure keeps its sign and unit in %s: %j', async (mediaType, source, lines) => {
  expect(await linesOf(source, mediaType)).toEqual(lines);
});

test('a sentence too long for a passage is not cut inside a dose', async () => {
  const parts = await linesOf('then give the drug as 5 to 10 mg per kg and '.repeat(40), 'text/plain', 64);
  expect(parts.length).toBeGreaterThan(3);
  expect(parts.filter((part) => /^(?:\d|to|mg|per)\b/.test(part))).toEqual([]);
});
