import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { type Account, type Client, tenantFor } from './client.js';
import { allJsonLines, type DataSet, jsonLines } from './data-sets.js';
import { describeSearches, indexingStatus, search, type Searched, untilIndexed } from './library.js';
import { mean, ndcg } from './scoring.js';

const IMPORT_LINES = 1000;
const Id = z.union([z.string(), z.number()]).transform(String);
const CorpusLine = z.object({ _id: Id, title: z.string().nullish(), text: z.string() });
const QueryLine = z.object({ _id: Id, text: z.string() });

/** Scores a folder in BEIR layout by nDCG@10, on every split or the one named. */
export async function scoreRetrieval(operator: Account, { name, folder }: DataSet, onlySplit?: string) {
  const splits = (await readdir(join(folder, 'qrels')))
    .filter((file) => file.endsWith('.tsv'))
    .map((file) => basename(file, '.tsv'))
    .filter((split) => split === (onlySplit ?? split));
  if (splits.length === 0) throw new Error(`${join(folder, 'qrels')} has no ${onlySplit ?? '<split>'}.tsv.`);
  const queries = new Map((await allJsonLines(join(folder, 'queries.jsonl'), QueryLine)).map((q) => [q._id, q.text]));
  const client = await tenantFor(operator, name, [join(folder, 'corpus.jsonl')]);
  await importCorpus(client, join(folder, 'corpus.jsonl'));

  const scored = [];
  for (const split of splits) {
    const scores: { id: string; ndcg: number }[] = [];
    const searches: Searched[] = [];
    for (const [id, gains] of await readJudgements(join(folder, 'qrels', `${split}.tsv`))) {
      const query = queries.get(id);
      if (query === undefined) throw new Error(`${split}.tsv judges query ${id}, which queries.jsonl lacks.`);
      const found = await search(client, { query, limit: 10, groupByDocument: true });
      const ranking = found.results.map(({ externalId }) => externalId ?? '');
      searches.push(found);
      scores.push({ id, ndcg: ndcg(ranking, gains, 10) });
    }
    const average = mean(scores.map((score) => score.ndcg));
    console.log(
      `  ${split}: nDCG@10 ${average.toFixed(4)} over ${scores.length} queries (${describeSearches(searches)})`,
    );
    scored.push({ split, ndcg: average, queries: scores });
  }
  return { splits: scored };
}

async function importCorpus(client: Client, path: string): Promise<void> {
  const lines: string[] = [];
  for await (const { _id, title, text } of jsonLines(path, CorpusLine)) {
    // Some corpora have no titles, and some documents nothing but a title.
    lines.push(JSON.stringify({ externalId: _id, title: title?.trim() || _id, text: text.trim() || title }));
  }
  const start = performance.now();
  const reused = (await indexingStatus(client)).completed === lines.length;
  for (let first = 0; !reused && first < lines.length; first += IMPORT_LINES) {
    const body = new Blob([lines.slice(first, first + IMPORT_LINES).join('\n')], { type: 'application/x-ndjson' });
    type Imported = { rejected: { line: number; message: string }[] };
    const { rejected } = await client<Imported>('POST', '/api/admin/knowledge/import', body);
    for (const { line, message } of rejected) console.log(`  document ${first + line} was refused: ${message}`);
  }
  const { completed, failed } = await untilIndexed(client);
  const when = reused ? 'by an earlier run' : `in ${Math.round((performance.now() - start) / 1000)} s`;
  console.log(`  ${completed} of ${lines.length} documents indexed ${when}${failed ? `; ${failed} failed` : ''}`);
}

/** Query, then document, to gain. */
async function readJudgements(path: string): Promise<Map<string, Map<string, number>>> {
  const judgements = new Map<string, Map<string, number>>();
  for (const [at, line] of (await readFile(path, 'utf8')).trim().split(/\r?\n/).entries()) {
    const [query = '', document = '', gain] = line.split('\t');
    if (Number.isFinite(Number(gain))) {
      judgements.set(query, (judgements.get(query) ?? new Map<string, number>()).set(document, Number(gain)));
    } else if (at > 0) {
      throw new Error(`${path}, line ${at + 1}: expected a query id, a document id and a score, with tabs between.`);
    }
  }
  if (judgements.size === 0) throw new Error(`${path} holds no judgements.`);
  return judgements;
}
