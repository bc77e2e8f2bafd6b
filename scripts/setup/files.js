import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Locks and fingerprints. They live in dist so that deleting dist forgets them too. */
export const BUILD_STATE = join(ROOT, 'dist/.build');

/**
 * The files below a folder, relative to it, leaving out hidden ones and node_modules.
 * @param {string} folder
 * @returns {string[]}
 */
export function listFiles(folder, base = folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? listFiles(path, base) : [relative(base, path)];
    })
    .sort();
}

/**
 * Replaces a file in one step, so that a running server never reads half of it.
 * @param {string} path
 * @param {string | Uint8Array} contents
 * @returns {boolean} whether it changed
 */
export function writeIfChanged(path, contents, mode = 0o644) {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) return false;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.draft`;
  rmSync(draft, { force: true });
  writeFileSync(draft, contents, { mode });
  renameSync(draft, path);
  return true;
}

/**
 * @param {string} path
 * @returns {unknown}
 */
export function readJson(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}
