import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'vite';

const FOLDERS = ['cmaps', 'iccs', 'standard_fonts', 'wasm'];

/** Ships the files that PDF.js fetches by name, in a folder named for its version so that they can be cached for good. */
export function pdfResources(): Plugin {
  const manifest = createRequire(import.meta.url).resolve('pdfjs-dist/package.json');
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
  const files = new Map<string, string>();
  for (const folder of FOLDERS) {
    for (const name of readdirSync(join(dirname(manifest), folder))) {
      files.set(`_app/immutable/pdfjs-${version}/${folder}/${name}`, join(dirname(manifest), folder, name));
    }
  }
  return {
    name: 'pdf-resources',
    configureServer({ middlewares }) {
      middlewares.use((request, response, next) => {
        const path = files.get(request.url?.slice(1) ?? '');
        if (path) response.end(readFileSync(path));
        else next();
      });
    },
    generateBundle() {
      if (this.environment.config.build.ssr) return;
      for (const [fileName, path] of files) this.emitFile({ type: 'asset', fileName, source: readFileSync(path) });
    },
  };
}
