import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { privateFolder } from '../../server/testing/services/command.js';
import { readJson, ROOT } from './files.js';
import { isInstalled } from './install.js';

const KOA = { 'node_modules/koa': { version: '3.0.0' } };

function checkout({ wanted = KOA, recorded = KOA, onDisk = Object.keys(recorded ?? KOA) }) {
  const root = privateFolder();
  const write = (path, value) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), JSON.stringify(value));
  };
  write('package-lock.json', { packages: { '': {}, ...wanted } });
  if (recorded) write('node_modules/.package-lock.json', { packages: recorded });
  for (const path of onDisk) write(`${path}/package.json`, {});
  return root;
}

test.each([
  ['it matches the lock file', {}],
  ["another platform's package is absent", { wanted: { ...KOA, 'node_modules/fsevents': { optional: true } } }],
  ['it has an extra package', { recorded: { ...KOA, 'node_modules/pg': { version: '8.0.0' } } }],
])('an install is kept when %s', (_, state) => {
  expect(isInstalled(checkout(state))).toBe(true);
});

test.each([
  ['it was interrupted', { recorded: null }],
  ['a version changed', { wanted: { 'node_modules/koa': { version: '3.1.0' } } }],
  ['a package was added', { wanted: { ...KOA, 'node_modules/pg': { version: '8.0.0' } } }],
  ['a package was deleted from the disk', { onDisk: [] }],
])('an install is redone when %s', (_, state) => {
  expect(isInstalled(checkout(state))).toBe(false);
});

// npm 10 has no `allowScripts`, but it runs only the scripts that the lock file announces.
test("the lock file hides ONNX Runtime's CUDA download from npm 10", () => {
  const entry = readJson(join(ROOT, 'package-lock.json')).packages['node_modules/onnxruntime-node'];
  expect(entry.hasInstallScript, 'delete hasInstallScript from this entry after an upgrade').toBeUndefined();
});
