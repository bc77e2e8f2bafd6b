import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';

/**
 * Adds a `.br` and a `.gz` beside each asset that the adapter wrote. The adapter's own option uses Brotli's slowest
 * level, which everyone's first start would wait for.
 *
 * @param {import('@sveltejs/kit').Adapter} adapter
 * @param {string} folder
 * @returns {import('@sveltejs/kit').Adapter}
 */
export function compressed(adapter, folder) {
  return {
    ...adapter,
    async adapt(builder) {
      await adapter.adapt(builder);
      const names = await readdir(folder, { recursive: true });
      await Promise.all(
        names.filter((name) => /\.(m?js|css|wasm|ttf)$/.test(name)).map((name) => compress(join(folder, name))),
      );
    },
  };
}

/** @param {string} path */
async function compress(path) {
  const bytes = await readFile(path);
  await writeFile(`${path}.gz`, await promisify(gzip)(bytes));
  await writeFile(
    `${path}.br`,
    await promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } }),
  );
}
