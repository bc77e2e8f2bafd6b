import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson, ROOT } from './files.js';
import { withLock } from './lock.js';
import { runStep, SetupError } from './run.js';

/** @typedef {{ packages: Record<string, { version: string, optional?: boolean }> }} LockFile */

/** Checks Node, and installs the dependencies unless they already match the lock file. */
export async function install() {
  checkNode();
  await withLock('install', async () => {
    if (isInstalled(ROOT)) return;
    // The build needs the dev dependencies whatever NODE_ENV says. The last two undo flags of an npm that called us.
    const flags = ['--ignore-scripts', '--include=dev', '--include=optional', '--global=false', '--dry-run=false'];
    await runStep('Installing dependencies', [npmProgram(), 'ci', '--no-audit', '--no-fund', ...flags]);
  });
}

function checkNode() {
  const { engines } = /** @type {{ engines: { node: string } }} */ (readJson(join(ROOT, 'package.json')));
  const oldest = engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    throw new SetupError(`Wardbook needs Node ${oldest} or later, and this is Node ${process.versions.node}.`);
  }
}

/**
 * Compares the lock file with what is on disk, so that a package added with `npm install` causes no reinstall.
 * @param {string} root
 */
export function isInstalled(root) {
  // npm writes its record last, so an interrupted install has none.
  const record = /** @type {LockFile | undefined} */ (readJson(join(root, 'node_modules/.package-lock.json')));
  const wanted = /** @type {LockFile} */ (readJson(join(root, 'package-lock.json')));
  if (!record) return false;
  return Object.entries(wanted.packages).every(([path, { version, optional }]) => {
    if (path === '') return true;
    const installed = record.packages[path];
    if (!installed) return optional === true;
    return installed.version === version && existsSync(join(root, path, 'package.json'));
  });
}

function npmProgram() {
  const bundled = join(dirname(process.execPath), '../lib/node_modules/npm/bin/npm-cli.js');
  const found = [process.env.npm_execpath, bundled].find((path) => path?.endsWith('npm-cli.js') && existsSync(path));
  if (!found) throw new SetupError('The dependencies are not installed. Run this command through npm.');
  return found;
}
