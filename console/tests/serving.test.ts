import { expect, test } from 'vitest';
import { appForSuite } from '../../server/testing/app.js';

const app = appForSuite({ prefix: '/a/b', model: false });

test('a deep link gets the page, under a policy that allows nothing inline, evaluated or foreign', async () => {
  const page = await fetch(`${app.url}/admin/library`);
  const policy = page.headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain("frame-ancestors 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:|blob:/);
  expect(page.headers.get('cache-control')).toBe('no-store');

  const path = /import\("(.+?)"\)/.exec(await page.text())?.[1] ?? '';
  expect(path).toMatch(/^\/a\/b\/_app\/immutable\//);
  const script = await fetch(new URL(path, app.url), { headers: { 'accept-encoding': 'gzip' } });
  expect(Object.fromEntries(script.headers)).toMatchObject({
    'content-type': expect.stringContaining('javascript'),
    'content-encoding': 'gzip',
    'cache-control': expect.stringContaining('immutable'),
    vary: 'Accept-Encoding',
  });
});

test.each([
  '/_app/immutable/gone.js',
  '/_app/immutable',
  '/api/nothing',
  '/%E0%A4%A.js',
  '/..%2F..%2Fpackage.json',
  '/a%00.js',
])('%s is not found, rather than given the page', async (path) =>
  expect((await fetch(app.url + path)).status).toBe(404),
);
