import { sveltekit } from '@sveltejs/kit/vite';
import { defineConfig } from 'vite';
import { announcerWithoutInlineStyle } from './plugins/announcer.js';
import { pdfResources } from './plugins/pdf-resources.js';

export default defineConfig({
  plugins: [announcerWithoutInlineStyle(), sveltekit(), pdfResources()],
  build: {
    // The content security policy allows no `data:` address.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
  },
});
