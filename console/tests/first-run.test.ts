import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { appForTest } from '../../server/testing/app.js';
import { ask, browserForSuite, expectAccessible, PHONE, signInAt } from '../../server/testing/browser.js';
import { PASSWORD } from '../../server/testing/client.js';
import { makePdf } from '../../server/testing/files/index.js';
import { describeWith } from '../../server/testing/services/index.js';

const filler = (topic: string) =>
  Array.from({ length: 24 }, (_, line) => `Step ${line + 1} of ${topic} is signed for.`);

/** The words of the shown page that lie under a highlight and within the visible part of the viewer. */
async function highlightedText(page: Page, number: number): Promise<string> {
  const view = page.getByRole('region', { name: `Page ${number}` });
  await view.locator('mark').first().waitFor();
  return view.evaluate((viewer) => {
    const marks = [...viewer.querySelectorAll('mark')];
    const marked = [...viewer.querySelectorAll('span')].filter((span) => {
      const { x, y, width, height } = span.getBoundingClientRect();
      const [middleX, middleY] = [x + width / 2, y + height / 2];
      const covers = (element: Element) => {
        const { left, right, top, bottom } = element.getBoundingClientRect();
        return left <= middleX && middleX <= right && top <= middleY && middleY <= bottom;
      };
      return covers(viewer) && marks.some(covers);
    });
    return marked
      .map((span) => span.textContent)
      .join(' ')
      .replace(/\s+/g, ' ');
  });
}

describeWith(['chromium'], 'from nothing to a cited answer', () => {
  const browser = browserForSuite();

  test('under a path prefix: set up, upload a PDF, ask, and see the passage on its page', async () => {
    const app = await appForTest({
      prefix: '/tools/wardbook',
      env: { WARDBOOK_ADMIN_EMAIL: '', WARDBOOK_ADMIN_PASSWORD: '' },
    });
    const { page, problems } = await browser.open(app.url);

    await page.goto(app.url);
    await page.getByText('Open the set-up link').waitFor();
    await page.goto(/\S+\/setup#token=\S+/.exec(app.output())?.[0] ?? '');
    await page.getByLabel('Hospital name').fill('Test General');
    await page.getByLabel('Your name').fill('Ward Admin');
    await page.getByLabel('Email').fill('admin@ward.example');
    await page.getByLabel('Password').fill(PASSWORD);
    await expectAccessible(page);
    await page.keyboard.press('Enter');

    const buffer = await makePdf([
      ['# Ward protocols', '## Linen', ...filler('the laundry round')],
      [
        '## Stock',
        ...filler('the stock count'),
        '## Snake bite',
        'Give 6 vials of antivenom to an adult after a viper bite.',
      ],
      ['## Visitors', 'Visiting ends at eight in the evening.'],
    ]);
    const choosing = page.waitForEvent('filechooser');
    await page.getByRole('button', { name: 'Choose files' }).click();
    await (await choosing).setFiles({ name: 'protocols.pdf', mimeType: 'application/pdf', buffer });
    await page.getByRole('row', { name: /protocols\.pdf.*Ready.*3 pages/ }).waitFor();

    await page.getByRole('link', { name: 'Ask' }).click();
    await page.locator('textarea:focus').waitFor();
    const answer = await ask(page, 'How many vials of antivenom does an adult need after a viper bite?');
    await answer.getByText('Give 6 vials of antivenom').waitFor();
    await page.waitForURL(/\/tools\/wardbook\/chat\/[\da-f-]{36}$/);

    await page.reload();
    await answer
      .getByRole('button', { name: /^Source 1/ })
      .first()
      .press('Enter');
    await expect.poll(() => highlightedText(page, 2)).toContain('Give 6 vials of antivenom');
    expect(await highlightedText(page, 2)).not.toContain('stock count');
    await expectAccessible(page);

    await page.getByRole('button', { name: 'Next page' }).click();
    const third = page.getByRole('region', { name: 'Page 3' });
    await third.getByText('Visiting ends').waitFor();
    expect(await third.locator('mark').count()).toBe(0);
    await page.getByRole('button', { name: 'Zoom in' }).click();
    await expect.poll(() => third.evaluate((view) => view.scrollWidth / view.clientWidth)).toBeGreaterThan(1.2);
    await page.getByRole('button', { name: 'Go to the cited passage' }).click();
    await expect.poll(() => highlightedText(page, 2)).toContain('Give 6 vials of antivenom');

    await page.keyboard.press('Escape');
    await page.getByRole('region', { name: 'Source' }).waitFor({ state: 'detached' });
    expect(await page.locator(':focus').getAttribute('aria-label')).toMatch(/^Source 1/);

    const kept = await page.evaluate(() =>
      JSON.stringify([location.href, document.title, history.state, localStorage, sessionStorage]),
    );
    expect(kept).not.toMatch(/antivenom|viper/i);
    expect(problems).toEqual([]);
  });

  test('on the sample library, on a phone in the dark, with at most 150 KB of script before the viewer', async () => {
    const app = await appForTest({ args: ['--demo'], env: { WARDBOOK_ADMIN_EMAIL: '', WARDBOOK_ADMIN_PASSWORD: '' } });
    const email = 'clinician@alderbrook.example';
    const password = new RegExp(`${email} +(\\S+)`).exec(app.output())?.[1];
    const unfinished = async () => (await app.sql(`select from versions where status <> 'completed'`)).length;
    await expect.poll(unfinished, { timeout: 60_000 }).toBe(0);

    const { page, problems } = await browser.open(app.url, { ...PHONE, colorScheme: 'dark' });
    const scripts = new Set<string>();
    page.on('request', (request) => /\.m?js$/.test(request.url()) && scripts.add(request.url()));
    await signInAt(page, '', email, password);
    const answer = await ask(page, 'How many rabies vaccine doses does an unvaccinated person need after a bite?');
    const fact = answer.getByText('4 doses of rabies vaccine').first();
    await answer.getByText('Quoted from the sources', { exact: true }).waitFor();
    await page.getByText('Clinical judgement is required').waitFor();
    await expectAccessible(page);

    let compressed = 0;
    for (const script of scripts) compressed += gzipSync(await (await fetch(script)).text()).length;
    expect(compressed).toBeGreaterThan(30_000);
    expect(compressed).toBeLessThan(150_000);

    await fact.getByRole('button').first().tap();
    await expect.poll(() => highlightedText(page, 2)).toContain('needs 4 doses of rabies vaccine');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Text', exact: true }).tap();
    await page.locator('mark', { hasText: 'on days 0, 3, 7 and 14' }).waitFor();
    await page.getByRole('button', { name: 'Close the source' }).tap();

    await page.getByRole('link', { name: 'New conversation' }).tap();
    await page.getByText('What do you need to know?').waitFor();
    const declined = await ask(page, 'What is the loading dose of amiodarone in atrial fibrillation?');
    await declined.getByText('Not covered by the library').waitFor();
    await page.getByRole('button', { name: 'Conversations' }).tap();
    await page.getByRole('link', { name: /rabies/ }).tap();
    await fact.waitFor();
    expect(problems).toEqual([]);
    expect(await fact.innerText()).toContain('on days 0, 3, 7 and 14.');
  });
});
