import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** A failure whose message says all there is to say. */
export class SetupError extends Error {}

/** @param {string} name a command that one of our dependencies installs */
export const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/**
 * Starts a Node program that does not outlive us.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export function spawnNode(args, options) {
  const exitWithParent = new URL('exit-with-parent.js', import.meta.url).href;
  return spawn(process.execPath, ['--import', exitWithParent, ...args], { cwd: ROOT, stdio: 'inherit', ...options });
}

/**
 * Runs a Node program on our terminal and gives its exit code. A signal waits for it to finish cleaning up.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export async function runNode(args, options) {
  const child = spawnNode(args, options);
  const forward = (/** @type {NodeJS.Signals} */ signal) => child.kill(signal);
  process.on('SIGINT', forward).on('SIGTERM', forward);
  await once(child, 'exit');
  process.off('SIGINT', forward).off('SIGTERM', forward);
  return child.exitCode ?? 1;
}

/**
 * Runs a slow Node program, showing that it is alive, and its output only if it fails.
 * @param {string} label
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export async function runStep(label, args, options) {
  const began = Date.now();
  const elapsed = () => `${Math.round((Date.now() - began) / 1000)} s`;
  console.error(`${label}...`);
  const child = spawnNode(args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (output += String(chunk)));
  const progress = setInterval(() => console.error(`  still working (${elapsed()})`), 10_000);
  await once(child, 'close').finally(() => clearInterval(progress));
  if (child.exitCode !== 0) throw new SetupError(`${output.trim()}\n\n${label} failed.`);
  console.error(`  done in ${elapsed()}`);
}

/** @param {unknown} error */
export function exitWith(error) {
  const isExplained = error instanceof SetupError || (error instanceof Error && 'syscall' in error);
  console.error(isExplained ? error.message : error);
  process.exit(1);
}
