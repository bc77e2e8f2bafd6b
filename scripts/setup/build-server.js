import { readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { listFiles, ROOT, writeIfChanged } from './files.js';
import { withLock } from './lock.js';
import { SetupError } from './run.js';
import { vendorOnnxRuntime } from './vendor-onnx.js';

const SOURCE = join(ROOT, 'server');
const TARGET = join(ROOT, 'dist/server');

/** @param {string} file */
const isShipped = (file) => !/^testing\/|\.test\.ts$|\.d\.ts$/.test(file);

/**
 * Mirrors server/ into dist/server file by file, so that worker entry points and assets keep their relative paths.
 * @returns {Promise<boolean>} whether anything changed
 */
export function buildServer() {
  return withLock('server', async () => {
    const files = listFiles(SOURCE).filter(isShipped);
    const outputs = await transpile(files.filter((file) => file.endsWith('.ts')));
    for (const asset of files.filter((file) => !file.endsWith('.ts'))) {
      outputs.set(asset, readFileSync(join(SOURCE, asset)));
    }
    const written = [...outputs].filter(([file, contents]) =>
      writeIfChanged(join(TARGET, file), contents, file === 'cli.js' ? 0o755 : 0o644),
    );
    const stale = listFiles(TARGET).filter((file) => !outputs.has(file));
    for (const file of stale) rmSync(join(TARGET, file));
    vendorOnnxRuntime();
    return written.length + stale.length > 0;
  });
}

/** @param {string[]} files */
async function transpile(files) {
  // Not imported at the top: this module is loaded before anything is installed.
  const { build, stop } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: files.map((file) => join(SOURCE, file)),
    outbase: SOURCE,
    outdir: TARGET,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    sourcemap: true,
    write: false,
    logLevel: 'silent',
  })
    .catch((/** @type {Error} */ error) => {
      throw new SetupError(error.message);
    })
    .finally(stop);
  return new Map(outputFiles.map(({ path, contents }) => [relative(TARGET, path), contents]));
}
