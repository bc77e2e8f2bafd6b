import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { appForSuite } from '../../testing/app.js';
import { addTenant, fileForm } from '../../testing/client.js';
import { startModelServer } from '../../testing/model-server.js';

const app = appForSuite();
let operator;
beforeAll(async () => (operator = await app.operator()));

async function hospitalWith(files) {
  const admin = await addTenant(operator);
  for (const [name, text] of Object.entries(files)) await admin.upload(name, text);
  await admin.indexed();
  return admin;
}

describe('an answer holds only what is needed', () => {
  let admin;
  beforeAll(async () => {
    admin = await hospitalWith({
      'asthma.md': `# Acute asthma

## Nebulisers

Give salbutamol 5 mg by nebuliser.

## Response

Repeat the salbutamol after 20 minutes if the wheeze persists.

## Summary

Give salbutamol 5 mg by nebuliser.`,
      'gout.md': '# Colchicine\n\n## Flare\n\nGive 500 micrograms twice daily.',
      'heart.md': `# Heart failure

## With oedema

For a patient who is admitted to the ward with heart failure and swollen legs, record:

- the weight
- the urine output

## At discharge

For a patient who is admitted to the ward with heart failure and then goes home, book a clinic visit.`,
    });
  });

  test('the title is left to the citation, and nothing is said twice', async () => {
    const { content, citations } = await admin.ask('What is the salbutamol dose?');
    expect(content).not.toContain('Acute asthma');
    expect(content.match(/5 mg/g)).toHaveLength(1);
    expect(citations[0].title).toBe('Acute asthma');
  });

  test('the title stays when only it names the drug', async () => {
    expect((await admin.ask('colchicine dose')).content).toBe(
      '**Colchicine › Flare**\n\nGive 500 micrograms twice daily. [1]',
    );
  });

  test('a follow-up gets what it asks, without the last answer again', async () => {
    const { sessionId } = await admin.ask('What is the salbutamol dose?');
    expect((await admin.ask('when can I repeat it?', { sessionId })).content).toBe(
      '**Response**\n\nRepeat the salbutamol after 20 minutes if the wheeze persists. [1]',
    );
  });

  test('a follow-up that only asks for a recheck keeps its subject', async () => {
    await admin.add('sugar.md', '# Hypoglycaemia\n\nGive 15 g of glucose.\n\nRecheck the glucose after 15 minutes.');
    await admin.add('fluid.md', '# Hypotension\n\nGive 500 mL of saline, then reassess.');
    const { sessionId } = await admin.ask('How much glucose for a hypo?');
    const { content } = await admin.ask('when do I recheck?', { sessionId });
    expect(content).toContain('after 15 minutes');
    expect(content).not.toContain('saline');
  });

  test('a whole list is not said to go on', async () => {
    const { content } = await admin.ask('What do I record in heart failure with swollen legs?');
    expect(content).toContain('- the urine output');
    expect(content).not.toContain('lists more');
  });
});

describe('a library of a few sentences', () => {
  let admin;
  beforeAll(async () => {
    admin = await hospitalWith({ 'note.txt': 'The crash trolley is kept in bay 4\nSharps go in the yellow bin' });
    const texts = [
      'Metformin is the first-line treatment for type 2 diabetes.',
      'Clean blood spills with a chlorine solution',
      'Start heparin at 18 units/kg/h.',
    ];
    await admin.import(texts.map((text, at) => ({ externalId: `${at}`, title: `Note ${at}`, text })));
    await admin.indexed();
  });

  test.each([
    ['Where can I find the crash cart?', 'The crash trolley is kept in bay 4 [1]'],
    ['Which bin is for sharps?', 'Sharps go in the yellow bin [1]'],
    ['What do I use on a blood spill?', 'Clean blood spills with a chlorine solution [1]'],
    ['Which drug do I start for diabetes?', 'Metformin is the first-line treatment for type 2 diabetes. [1]'],
    ['heparin infusion rate', 'Start heparin at 18 units/kg/h. [1]'],
  ])('%s', async (question, content) => {
    expect((await admin.ask(question)).content).toBe(content);
  });

  test.each(['What is first-line for type 1 diabetes?', 'What is the metformin dose?', 'Where is the linen kept?'])(
    'not covered: %s',
    async (question) => expect((await admin.ask(question)).outcome).toBe('no_evidence'),
  );
});

describe('beside a reference library', () => {
  const QUESTION = 'What is the dose of ondansetron for nausea?';
  let admin;
  let model;
  afterAll(() => model?.close());
  beforeAll(async () => {
    const { id } = await operator.post('/api/admin/reference-libraries', { name: 'National "formulary"' });
    const path = `/api/admin/reference-libraries/${id}`;
    await operator.post(`${path}/upload`, fileForm('n.md', '# Nausea\n\nThe dose of ondansetron for nausea is 8 mg.'));
    const state = async () => (await operator.get(`${path}/documents`)).items[0].indexingStatus;
    await vi.waitFor(async () => expect(await state()).toBe('completed'), { timeout: 60_000 });
    admin = await hospitalWith({ 'n.md': '# Nausea\n\nFor nausea on our wards, the ondansetron dose is 4 mg.' });
    await admin.call('PUT', `/api/admin/knowledge/references/${id}`, { chosen: true });
  });

  test("the hospital's own is quoted first, and the other is named", async () => {
    expect((await admin.ask(QUESTION)).content).toMatch(
      /4 mg\. \[1\]\n\n\*\*National "formulary" \(reference library\).*\n\n.*8 mg\. \[2\]$/,
    );
  });

  test('a model is told which source is which', async () => {
    model = await startModelServer();
    model.script('Give 4 mg [1].');
    await app.restart(model.env);
    await admin.ask(QUESTION);
    const [system, user] = model.requests[0].body.messages;
    expect(system.content).toContain("Prefer the hospital's own");
    expect(user.content).toMatch(
      /^<source from="this hospital">\n\[1\][^<]*4 mg[^]*<source from="reference library: National formulary">\n\[2\]/,
    );
  });
});
