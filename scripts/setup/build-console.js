import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_STATE, listFiles, ROOT, writeIfChanged } from './files.js';
import { withLock } from './lock.js';
import { runStep, tool } from './run.js';

const SOURCE = join(ROOT, 'console');
const SHARED_WITH_SERVER = join(ROOT, 'server/features/identity/strength.ts');
const STAMP = join(BUILD_STATE, 'console.sha256');

/** @returns {Promise<boolean>} whether it had to be built */
export function buildConsole() {
  return withLock('console', async () => {
    const inputs = fingerprint();
    const isBuilt = existsSync(STAMP) && listFiles(join(ROOT, 'dist/console')).length > 0;
    if (isBuilt && readFileSync(STAMP, 'utf8') === inputs) return false;
    rmSync(STAMP, { force: true });
    // Under Vitest's NODE_ENV=test, Vite would leave Svelte's development checks in the build.
    const env = { ...process.env, NODE_ENV: 'production' };
    await runStep('Building the console', [tool('vite'), 'build'], { cwd: SOURCE, env });
    writeIfChanged(STAMP, inputs);
    return true;
  });
}

function fingerprint() {
  const hash = createHash('sha256').update(readFileSync(join(ROOT, 'package-lock.json')));
  hash.update(readFileSync(SHARED_WITH_SERVER));
  for (const file of listFiles(SOURCE).filter((file) => !/\.(test|d)\.ts$/.test(file))) {
    hash.update(`\0${file}\0`).update(readFileSync(join(SOURCE, file)));
  }
  return hash.digest('hex');
}
