import { PDFDict, PDFDocument, PDFName } from 'pdf-lib';
import { describe, expect, test } from 'vitest';
import { drawPdf, makePdf } from '../../../../testing/files/index.js';
import { readFile } from '../formats.js';

const readBytes = (bytes) =>
  readFile({
    bytes,
    mediaType: 'application/pdf',
    title: null,
    fallbackTitle: 'upload',
    window: { maxTokens: 512, tokenizerDir: null },
  });
const read = async (...pages) =>
  readBytes(await drawPdf(pages.map((page) => (Array.isArray(page) ? { marks: page } : page))));
const linesOf = async (...pages) => (await read(...pages)).passages.flatMap(({ text }) => text.split('\n'));
const column = (lines, x = 72, y = 100, style = {}) => lines.map((text, at) => ({ text, x, y: y + at * 14, ...style }));
const row = (cells, y, style = {}) =>
  cells.map((text, at) => ({ text, x: 76 + at * 150, y, ...style })).filter(({ text }) => text);
const across = (y, from = 72, to = 522) => ({ from: [from, y], to: [to, y] });
const down = (x, from, to) => ({ from: [x, from], to: [x, to] });
const BOLD = { bold: true };

describe('text', () => {
  const left = [
    'Check the weight of the patient before the',
    'first dose and write it on the chart so that the',
    'next nurse can see it and does not have to',
    'ask for it again when the next dose is due or',
  ];
  const right = [
    'when the patient moves to another ward, and',
    'then give the dose that the chart shows for',
    'that weight unless the doctor has written a',
    'lower one in the notes for that same patient.',
  ];
  test.each([
    ['one after the other', (marks) => marks],
    ['line by line across both', (marks) => marks.toSorted((a, b) => a.y - b.y)],
  ])('columns drawn %s are read in order', async (_, arrange) => {
    expect(await linesOf(arrange([...column(left), ...column(right, 320)]))).toEqual([[...left, ...right].join(' ')]);
  });

  test('running lines, line numbers and watermarks are left out', async () => {
    const steps = (page) => [...'ABCDEFGHIJKLMN'].map((letter) => `Step ${letter}${'xyz'[page]} is done.`);
    const pages = [0, 1, 2].map((page) => [
      { text: 'Ward handbook', x: 72, y: 40, size: 9 },
      { text: 'DRAFT', x: 150, y: 500, size: 90, angle: 45 },
      ...column(
        steps(page).map((_, at) => `${page * 14 + at + 1}`),
        36,
      ),
      ...column(steps(page)),
      { text: `Page ${page + 1} of 3`, x: 280, y: 760, size: 9 },
    ]);
    expect(await linesOf(...pages)).toEqual([0, 1, 2].flatMap(steps));
  });

  test('broken words are mended, and true hyphens kept', async () => {
    const lines = [
      'A beta-blocker is given to every patient on the ward who has been started on an anticoag-',
      'ulant, and the nurse who gives it must write down the time and the dose of the beta-',
      'blocker on the chart at the foot of the bed, where the usual dose is given as being 5-',
      '10 mg.',
    ];
    expect((await linesOf(column(lines)))[0]).toMatch(/an anticoagulant, .* the beta-blocker on .* 5-10 mg\.$/);
  });

  test('ligatures are spelt out, and a hyphen that the font calls soft still parts two figures', async () => {
    const pdf = await PDFDocument.load(await makePdf([['Give 5-10 mg #rst.']]));
    const map = '1 begincodespacerange <00> <FF> endcodespacerange 2 beginbfchar <2D> <00AD> <23> <FB01> endbfchar';
    const toUnicode = pdf.context.register(pdf.context.stream(map));
    for (const [, object] of pdf.context.enumerateIndirectObjects()) {
      if (object instanceof PDFDict && object.has(PDFName.of('BaseFont')))
        object.set(PDFName.of('ToUnicode'), toUnicode);
    }
    expect((await readBytes(await pdf.save())).passages[0].text).toBe('Give 5-10 mg first.');
  });

  test('a raised mark never joins a number', async () => {
    const raised = (text, x, y) => ({ text, x, y: y - 4, size: 7 });
    const marks = [
      { text: 'Give 20', x: 72, y: 100 },
      raised('3', 110, 100),
      { text: 'Under 10', x: 72, y: 140 },
      raised('9', 117.5, 140),
    ];
    expect(await linesOf(marks)).toEqual(['Give 20[3]', 'Under 10^9']);
  });

  test('a sentence over a page break stays whole, past the footnote', async () => {
    const start = 'The first dose is given on the ward as soon as the patient arrives there, and it is always';
    const { passages } = await read(
      [...column([start], 72, 660), { text: '* A note.', x: 72, y: 700, size: 8 }],
      column(['followed by 5 mg. Then wait.']),
    );
    expect(passages.map(({ text, page, boxes }) => [text, page, boxes.map((box) => box.page)])).toEqual([
      [`${start} followed by 5 mg.\n* A note.`, 1, [1, 2, 1]],
      ['Then wait.', 2, [2]],
    ]);
  });

  test('headings and lists nest', async () => {
    const { passages } = await readBytes(
      await makePdf([
        [
          '# Pain',
          '## Adults',
          '1. Assess',
          '  a. At rest',
          '    • Score it',
          '2. Treat',
          '## References',
          '1. A book.',
        ],
      ]),
    );
    expect(passages.map(({ section, text }) => [section, text])).toEqual([
      ['Pain › Adults', '1. Assess\n  a. At rest\n    - Score it\n2. Treat'],
      ['Pain › References', '1. A book.'],
    ]);
  });

  test('a heading inside a box ends with the box', async () => {
    const { passages } = await read([
      ...column(['Adults'], 72, 100, { ...BOLD, size: 14 }),
      ...column(['Give 1 g.'], 72, 120),
      ...[across(140), across(220), down(72, 140, 220), down(522, 140, 220)],
      ...column(['Children'], 80, 160, { ...BOLD, size: 14 }),
      ...column(['Weigh.', 'Ask.', 'Give 15 mg/kg.'], 80, 180),
      ...column(['Repeat 1 g.'], 72, 250),
    ]);
    expect(passages.map(({ section }) => section)).toEqual(['Adults', 'Adults › Children', 'Adults']);
  });

  test('a title left over from a template is not used', async () => {
    const page = {
      marks: [...column(['Insulin protocol'], 72, 80, { size: 18 }), ...column(['Check the glucose every hour.'])],
    };
    expect((await readBytes(await drawPdf([page], 'Heparin protocol'))).title).toBe('Insulin protocol');
  });

  test.each([
    [{}, { x: 153 / 612, y: 388 / 792 }],
    [{ rotate: 90 }, { x: 393.8 / 792, y: 153 / 612 }],
    [{ crop: [100, 100, 400, 400] }, { x: 53 / 400, y: 96 / 400 }],
  ])('boxes are fractions of the page as displayed: %j', async (page, { x, y }) => {
    const { passages } = await read({ ...page, marks: [{ text: 'Give 5 mg.', x: 153, y: 396, size: 10 }] });
    expect(passages[0].boxes).toMatchObject([{ page: 1, x: expect.closeTo(x, 2), y: expect.closeTo(y, 2) }]);
  });
});

describe('tables', () => {
  const caption = { text: 'Table 1. Doses', x: 72, y: 90 };
  const head = row(['Drug', 'Route', 'Dose'], 115, BOLD);
  const body = [
    ...row(['Morphine', 'Oral', '10 mg'], 135),
    ...row(['Fentanyl', '', '50 µg'], 155),
    ...row(['Codeine', 'Oral', '30 mg'], 175),
  ];
  const grid = (levels) => [
    ...levels.map((y) => across(y)),
    ...[72, 222, 372, 522].map((x) => down(x, levels[0], levels.at(-1))),
  ];

  test.each([
    ['a grid', grid([100, 120, 140, 160, 180]), grid([100, 120])],
    ['rules under the headings', [across(100), across(120), across(180)], []],
    ['no rules', [], []],
  ])('with %s, rows carry their headings and caption on to the next page', async (_, rules, nextRules) => {
    const { passages } = await read(
      [caption, ...head, ...body, ...rules],
      [...row(['Tramadol', 'IV', '75 mg'], 115), ...nextRules],
    );
    expect(passages.map(({ page, text }) => [page, ...text.split('\n')])).toEqual([
      [
        1,
        caption.text,
        '| Drug: Morphine | Route: Oral | Dose: 10 mg',
        '| Drug: Fentanyl | Dose: 50 µg',
        '| Drug: Codeine | Route: Oral | Dose: 30 mg',
      ],
      [2, caption.text, '| Drug: Tramadol | Route: IV | Dose: 75 mg'],
    ]);
  });

  test('a table after the references is not one of them', async () => {
    const { passages } = await read(
      [...column(['References'], 72, 100, BOLD), ...column(['1. A book.'], 72, 120)],
      [caption, ...head, ...body],
    );
    expect(passages.map(({ section }) => section)).toEqual(['References', null]);
  });

  test('a merged cell belongs to each of its rows', async () => {
    const rules = [...grid([100, 120, 160]), across(140, 222)];
    expect(
      await linesOf([
        ...head,
        ...rules,
        ...row(['Morphine'], 145),
        ...row(['', 'Oral', '10 mg'], 135),
        ...row(['', 'IV', '2 mg'], 155),
      ]),
    ).toEqual(['| Drug: Morphine | Route: Oral | Dose: 10 mg', '| Drug: Morphine | Route: IV | Dose: 2 mg']);
  });

  test('a label half-way down its row keeps the lines above it', async () => {
    const marks = [
      ...head,
      ...row(['Codeine', 'Oral', '30 mg'], 135),
      ...row(['', '', 'Give 2 mg and'], 155),
      ...row(['Morphine', 'IV', 'then wait for'], 168),
      ...row(['', '', 'five minutes'], 181),
    ];
    expect((await linesOf(marks)).at(-1)).toBe(
      '| Drug: Morphine | Route: IV | Dose: Give 2 mg and then wait for five minutes',
    );
  });

  test('indented labels keep their group', async () => {
    const marks = [
      ...head,
      ...row(['Children'], 135),
      ...row(['Morphine', 'IV', '1 mg'], 150).map((cell) => ({ ...cell, x: cell.x + 10 })),
      ...row(['Naloxone', 'IV', '2 mg'], 165),
    ];
    expect(await linesOf(marks)).toEqual([
      '| Drug: Children › Morphine | Route: IV | Dose: 1 mg',
      '| Drug: Naloxone | Route: IV | Dose: 2 mg',
    ]);
  });

  test('a first row of data is not taken for headings', async () => {
    expect(await linesOf([...body, ...grid([120, 140, 160, 180])])).toEqual([
      '| Morphine | Oral | 10 mg',
      '| Fentanyl | 50 µg',
      '| Codeine | Oral | 30 mg',
    ]);
  });

  test('the next table does not take the headings of the last', async () => {
    const second = [...row(['Antidote', 'Given', 'Limit'], 195, BOLD), ...row(['Naloxone', 'IV', '2 mg'], 215)];
    const lines = await linesOf([...head, ...body, ...second, ...[120, 140, 160, 180, 200, 220].map((y) => across(y))]);
    expect(lines.at(-1)).toBe('| Antidote: Naloxone | Given: IV | Limit: 2 mg');
  });
});
