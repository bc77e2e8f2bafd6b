import { createHash } from 'node:crypto';

export interface ConsolePage {
  html: string;
  policy: string;
}

const SHARED_DIRECTIVES = [
  "default-src 'none'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
];

/**
 * A worker obeys the policy of its own script, not the page's. So the PDF reader may compile its image decoders there
 * while the page itself can evaluate nothing.
 */
export const WORKER_POLICY = [...SHARED_DIRECTIVES, "script-src 'self' 'wasm-unsafe-eval'"].join('; ');

export const ASSET_POLICY = SHARED_DIRECTIVES.join('; ');

/**
 * Moves the built entry page under a path prefix. It is the only built file with absolute addresses; the router
 * takes its base from the start-up script here, and everything else is relative to the module that loads it.
 */
export function consolePage(builtHtml: string, basePath: string): ConsolePage {
  const base = basePath.replace(/["<>\\&]/g, encodeURIComponent);
  const html = builtHtml
    .replace(/(?<=href="|import\(")\/(?!\/)/g, () => `${base}/`)
    .replace('base: ""', () => `base: "${base}"`);
  const scriptHashes = [...html.matchAll(/<script>(.*?)<\/script>/gs)].map(
    ([, script = '']) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  );
  const policy = [
    ...SHARED_DIRECTIVES,
    ["script-src 'self'", ...scriptHashes].join(' '),
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
    "worker-src 'self'",
  ].join('; ');
  return { html, policy };
}
