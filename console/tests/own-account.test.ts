import { expect, test } from 'vitest';
import { appForSuite, OPERATOR_EMAIL } from '../../server/testing/app.js';
import { browserForSuite, chooseAction, expectAccessible, signInAt } from '../../server/testing/browser.js';
import { addAccount, PASSWORD, signIn } from '../../server/testing/client.js';
import { describeWith } from '../../server/testing/services/index.js';

describeWith(['chromium'], 'your own account, and being idle', () => {
  const app = appForSuite({ model: false, prefix: '/wardbook' });
  const browser = browserForSuite();

  test('a clinician changes their name, ends a device, and follows the meter to a new password', async () => {
    const elsewhere = await addAccount(await app.operator(), ['clinician']);
    const { page, problems } = await browser.open(app.url);
    await signInAt(page, 'chat', elsewhere.user.email);
    await page.getByRole('button', { name: /^Account:/ }).click();
    await page.getByRole('menuitem', { name: 'Your account' }).click();
    await page.getByLabel('Your name').fill('Ward Zephyrologist');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Account: Ward Zephyrologist' }).waitFor();

    await page.getByLabel('Current password').fill(PASSWORD);
    await page.getByLabel('New password').fill('zephyrologist1');
    await page.getByText('Too weak. A name, address or hospital').waitFor();
    await expectAccessible(page);

    const devices = page.getByRole('list', { name: 'Devices' }).getByRole('listitem');
    expect(await devices.first().innerText()).toMatch(/Chrome on \w+\s+This device/);
    await devices.last().getByRole('button', { name: 'Sign out' }).click();
    await expect.poll(() => devices.count()).toBe(1);
    expect((await elsewhere.call('GET', '/api/auth/me')).status).toBe(401);

    await page.getByLabel('New password').fill('kettle marsh violin oboe');
    await page.getByText('Strong.').waitFor();
    await page.getByRole('button', { name: 'Change password' }).click();
    await page.getByText('Password changed').waitFor();
    await signIn(app.url, elsewhere.user.email, 'kettle marsh violin oboe');
    expect(problems).toEqual([]);
  });

  test('an admin withdraws a link and sets the idle limit, is warned, stays, and is then signed out', async () => {
    const invited = { email: 'locum@ward.example', name: 'Ward Locum', roles: ['clinician'] };
    const { invitationUrl } = await (await app.operator()).post('/api/admin/users', invited);
    const { page } = await browser.open(app.url);
    await page.goto(invitationUrl);
    await page.getByLabel('Password').fill('locum@ward.example');
    await page.getByText('Too weak').waitFor();
    await page.clock.install();
    await signInAt(page, 'admin/accounts', OPERATOR_EMAIL);
    await chooseAction(page, 'Ward Locum', 'Withdraw the link');
    await page.getByRole('dialog').getByRole('button', { name: 'Withdraw the link' }).click();
    await page.getByText('The link no longer works').waitFor();
    await page.getByRole('button', { name: 'Change the idle limit' }).click();
    await page.getByLabel('Minutes').fill('10');
    await page.keyboard.press('Enter');
    await page.getByText('signed out after 10 minutes').waitFor();

    const leave = async (minutes) => {
      await app.sql(`update sign_ins set last_active_at = now() - interval '${minutes} minutes'`);
      await page.clock.fastForward(minutes * 60_000);
    };
    const freshSignIns = async () =>
      (await app.sql(`select from sign_ins where last_active_at > now() - interval '1 minute'`)).length;
    await leave(5);
    expect(await freshSignIns()).toBe(0);
    await page.keyboard.press('Shift');
    await expect.poll(freshSignIns).toBe(1);

    await leave(8.5);
    await page.getByRole('dialog', { name: 'Are you still there?' }).waitFor();
    expect(await freshSignIns()).toBe(0);
    await page.getByRole('button', { name: 'Stay signed in' }).click();
    await expect.poll(freshSignIns).toBe(1);
    expect(await page.getByRole('dialog').count()).toBe(0);

    await leave(10);
    await page.getByText('Your sign-in has ended').waitFor();
    await page.goto(invitationUrl);
    await page.getByText('This link has been used, replaced, cancelled').waitFor();
  });
});
