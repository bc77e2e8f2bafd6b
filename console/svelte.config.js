import adapter from '@sveltejs/adapter-static';
import { compressed } from './plugins/compressed.js';

const pages = '../dist/console';

/** @type {import('@sveltejs/kit').Config} */
export default {
  compilerOptions: { runes: true },
  kit: {
    adapter: compressed(adapter({ pages, fallback: 'index.html' }), pages),
  },
};
