import { join } from 'node:path';
import { z } from 'zod';
import type { Account, Client } from './client.js';
import { allJsonLines, type DataSet } from './data-sets.js';
import { uploadDocuments } from './documents.js';
import { describeSearches, search } from './library.js';
import { holdsFact } from './scoring.js';

const Question = z.object({
  id: z.string(),
  kind: z.string(),
  question: z.string(),
  document: z.string().nullable(),
  expect: z.array(z.string()),
});
type Question = z.infer<typeof Question>;
type Scored = Awaited<ReturnType<typeof ask>>;

/** Scores search and answers on questions.jsonl, with all of documents/ in one tenant. */
export async function scoreQuestions(operator: Account, set: DataSet) {
  const questions = await allJsonLines(join(set.folder, 'questions.jsonl'), Question);
  const { client, indexed, unread } = await uploadDocuments(operator, set);
  const scored: Scored[] = [];
  for (const question of questions) scored.push(await ask(client, question));

  const answerable = scored.filter(({ document }) => document !== null);
  const unanswerable = scored.filter(({ document }) => document === null);
  const readable = answerable.filter(({ document }) => indexed.has(document ?? ''));
  const apart = answerable.filter((question) => !readable.includes(question));

  printRow('', ['right first', 'right in five', 'answer has fact', 'declined']);
  for (const kind of new Set(readable.map((question) => question.kind))) {
    printGroup(
      kind,
      readable.filter((question) => question.kind === kind),
    );
  }
  printGroup('in indexed files', readable);
  if (apart.length > 0) {
    printGroup('in other files', apart);
    printGroup('all answerable', answerable);
  }
  printRow('unanswerable', ['', '', '', share(unanswerable, ({ declined }) => declined)]);
  console.log(`  ${describeSearches(scored.map(({ searched }) => searched))}`);
  return { unread, questions: scored.map(({ searched, ...question }) => question) };
}

async function ask(client: Client, { id, kind, question, document, expect }: Question) {
  const searched = await search(client, { query: question, limit: 5 });
  const right = searched.results.findIndex(
    ({ fileName, excerpt }) => fileName === document && holdsFact(excerpt, expect, kind),
  );
  const { content, outcome } = await client<{ content: string; outcome: string }>('POST', '/api/chat/message', {
    content: question,
  });
  const declined = outcome !== 'answered';
  // A citation's number must not pass for a fact's.
  const answerHasFact = !declined && holdsFact(content.replace(/\[\d+\]/g, ' '), expect, kind);
  return { id, kind, document, rank: right < 0 ? null : right + 1, declined, answerHasFact, content, searched };
}

function printGroup(name: string, group: Scored[]): void {
  printRow(name, [
    share(group, ({ rank }) => rank === 1),
    share(group, ({ rank }) => rank !== null),
    share(group, ({ answerHasFact }) => answerHasFact),
    share(group, ({ declined }) => declined),
  ]);
}

function share(group: Scored[], passes: (question: Scored) => boolean): string {
  const count = group.filter(passes).length;
  return group.length === 0 ? 'none' : `${count}/${group.length} (${Math.round((100 * count) / group.length)}%)`;
}

function printRow(name: string, cells: string[]): void {
  console.log(`  ${name.padEnd(18)}${cells.map((cell) => cell.padStart(17)).join('')}`);
}
