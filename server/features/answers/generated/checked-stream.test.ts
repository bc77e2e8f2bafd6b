import fc from 'fast-check';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { escapeLine } from '../markdown.js';
import { createCheckedStream } from './checked-stream.js';

const SOURCES = ['Adults take 1 g every 6 hours.', 'Children take 15 mg/kg every 6 hours.'];

function run(chunks) {
  const parts = [];
  const stream = createCheckedStream(SOURCES, (part) => parts.push(part));
  for (const chunk of chunks) stream.push(chunk);
  stream.end();
  return parts.map(({ text = '' }) => text).join('');
}

const CASES = [
  ['Give 1000 mg [1]. Then review.', 'Give 1000 mg [1]. Then review.'],
  ['Give 1 g. [1] Children differ.[2]', 'Give 1 g. [1] Children differ.[2]'],
  ['Give 1 g [1, 2].', 'Give 1 g [1].'],
  ['Give it every 6 hours 【1-2】.', 'Give it every 6 hours [1][2].'],
  ['Adults take 1 g [1] and children 15 mg/kg [2].', 'Adults take 1 g [1] and children 15 mg/kg [2].'],
  ['1. Give 1 g i.v. at once [1]\n2. Review', '1. Give 1 g i.v. at once [1]\n2. Review'],
  ['Give 1 g [2].', 'Give 1 g. **⚠ Not found in the cited source: 1 g.**'],
  ['As [1] says, give 5 g.', 'As says, give 5 g. **⚠ Not found in the cited source: 5 g.**'],
  ['Give 1[1].5 g.', 'Give 1.5 g. **⚠ Not found in the cited source: 1.5 g.**'],
  ['Give 5 g. Review it [1].', 'Give 5 g. **⚠ No source is cited for 5 g.** Review it [1].'],
  ['Give 5 g\n[1]', 'Give 5 g **⚠ No source is cited for 5 g.**\n'],
  ['Review it [7].', 'Review it. **⚠ The source cited for this does not exist.**'],
  ['Review it [0][1].', 'Review it [1].'],
  [
    'Adults take 15 mg/kg [1] and children 1 g [2].',
    'Adults take 15 mg/kg and children 1 g. **⚠ Not found together in a source cited for them: 15 mg/kg, 1 g.**',
  ],
];

test.each(CASES)('%j, however it is cut into chunks', (reply, shown) => {
  expect(run([reply])).toBe(shown);
  fc.assert(
    fc.property(fc.array(fc.nat(reply.length)), (places) => {
      const cuts = [0, ...places.sort((a, b) => a - b)];
      expect(run(cuts.map((from, at) => reply.slice(from, cuts[at + 1])))).toBe(shown);
    }),
  );
});

test.each([
  '![chart](http://outside.example/a.png)',
  'See [this](https://outside.example) or <https://outside.example>',
  'See ![1](//outside.example/a.png)',
  'See [1]\n\n[1]: //outside.example',
  'See <img src="//outside.example/a.png">',
  'See https://outside.example, www.outside.example or ward@outside.example',
  'See \\![chart\\\\](//outside.example)',
])('%j stays text in any Markdown renderer', (reply) => {
  for (const markdown of [run([reply]), run([...reply]), escapeLine(reply)]) {
    expect(marked.parse(markdown)).not.toMatch(/<(?:a|img)\b/);
    expect(markdown).toContain('outside.example');
  }
});
