import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch, privateFolder } from '../server/testing/services/command.js';
import { ROOT } from './setup/files.js';

const TEN_MINUTES = 600_000;
const run = promisify(execFile);

/** Without what `npm run` added, which would point the inner npm at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|npm_config_(local_)?prefix|WARDBOOK_)/.test(name)),
);
const models = process.env.WARDBOOK_MODELS_DIR ?? join(homedir(), '.cache/wardbook/models');

let packed;
beforeAll(async () => {
  packed = mkdtempSync(join(tmpdir(), 'wardbook-pack-'));
  await run('npm', ['pack', '--silent', '--pack-destination', packed], { cwd: ROOT, env });
}, TEN_MINUTES);
afterAll(() => rmSync(packed, { recursive: true, force: true }));

test.each([
  ['with', '--ignore-scripts=false'],
  ['without', '--ignore-scripts'],
])(
  'installed %s install scripts, it serves the console and searches by meaning',
  async (_, flag) => {
    const project = privateFolder();
    writeFileSync(join(project, 'package.json'), '{}');
    await run('npm', ['install', flag, join(packed, readdirSync(packed)[0])], { cwd: project, env });

    const app = await launch([join(project, 'node_modules/.bin/wardbook'), 'serve'], join(project, 'data'), {
      cwd: project,
      env: { ...env, WARDBOOK_MODELS_DIR: models },
    });
    const { accessToken } = await app.signIn();
    const post = async (path, type, body) => {
      const headers = { authorization: `Bearer ${accessToken}`, 'content-type': type };
      return (await (await fetch(app.url + path, { method: 'POST', headers, body })).json()).data;
    };

    const page = await fetch(app.url, { headers: { accept: 'text/html' } });
    expect(page.status).toBe(200);
    expect(await page.text()).toContain('<script');

    const documents = [
      { externalId: 'a', title: 'Parking', text: 'Staff permits are renewed every January at reception.' },
      { externalId: 'b', title: 'Myocardial infarction', text: 'Chest pain with a raised troponin needs cardiology.' },
    ];
    const lines = documents.map((document) => JSON.stringify(document)).join('\n');
    await post('/api/admin/knowledge/import', 'application/x-ndjson', lines);
    // No word in common with either document, so keywords cannot find it.
    const search = () => post('/api/medical/search', 'application/json', JSON.stringify({ query: 'heart attack' }));
    await expect
      .poll(async () => JSON.stringify((await search()).results[0]), { timeout: 120_000, interval: 2000 })
      .toContain('troponin');
    expect(await app.pressCtrlC()).toBe(0);
  },
  TEN_MINUTES,
);
