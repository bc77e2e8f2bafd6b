import { copyFileSync, linkSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listFiles, readJson, ROOT, writeIfChanged } from './files.js';

/** What runs on a CPU. Install scripts, sources, Windows builds and downloaded GPU providers stay behind. */
const NEEDED = /^dist\/.*\.(js|json)$|^bin\/[^/]+\/(linux|darwin)\/(?!.*_providers_)/;

/**
 * onnxruntime-node's install script downloads CUDA, which fails offline, and a package cannot turn off the scripts of
 * its dependencies. So we carry the runtime in dist/node_modules, where dist/server finds it first.
 */
export function vendorOnnxRuntime() {
  for (const name of ['onnxruntime-common', 'onnxruntime-node']) {
    const source = join(ROOT, 'node_modules', name);
    const target = join(ROOT, 'dist/node_modules', name);
    const files = listFiles(source).filter((file) => NEEDED.test(file));
    for (const file of files) mirror(join(source, file), join(target, file));

    const manifest = /** @type {object} */ (readJson(join(source, 'package.json')));
    const inert = { ...manifest, scripts: undefined, dependencies: undefined, devDependencies: undefined };
    writeIfChanged(join(target, 'package.json'), JSON.stringify(inert, null, 2));
    writeIfChanged(join(target, 'LICENSE'), readFileSync(new URL('onnxruntime-licence.txt', import.meta.url)));

    const kept = new Set([...files, 'package.json', 'LICENSE']);
    for (const file of listFiles(target)) if (!kept.has(file)) rmSync(join(target, file));
  }
}

/**
 * @param {string} source
 * @param {string} target
 */
function mirror(source, target) {
  const original = statSync(source);
  const existing = statSync(target, { throwIfNoEntry: false });
  if (existing?.size === original.size && existing.mtimeMs >= original.mtimeMs) return;
  mkdirSync(dirname(target), { recursive: true });
  rmSync(target, { force: true });
  try {
    linkSync(source, target);
  } catch {
    copyFileSync(source, target);
  }
}
