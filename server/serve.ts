import type { Started } from './app.js';
import { createLog } from './platform/logging.js';
import { readSettings, type Settings, unknownSettings } from './platform/settings.js';

/** A launcher may pass on the Ctrl-C that the terminal also sent, so a repeat this soon is not a second one. */
const REPEAT_MS = 1000;

/** Runs until SIGINT or SIGTERM, then stops everything that it started. A second signal exits at once. */
export async function serve(demo: boolean): Promise<never> {
  const settings = readSettings(process.env);
  const log = createLog(settings.LOG_LEVEL);
  const unknown = unknownSettings(process.env);
  if (unknown.length > 0) log.warn(`These are not settings, and are ignored: ${unknown.join(', ')}`);
  process.on('unhandledRejection', (err) => log.error({ err }, 'A failure went unhandled'));

  const stopAsked = untilSignal();
  const stopSteps: (() => unknown)[] = [];
  try {
    const { startApp } = await import('./app.js');
    const started = await startApp(settings, demo, log, (step) => stopSteps.push(step));
    log.info({ url: settings.publicUrl }, 'Wardbook is listening');
    console.error(welcome(settings, started));
    log.info({ signal: await stopAsked }, 'Stopping');
  } finally {
    for (const step of stopSteps.toReversed()) {
      try {
        await step();
      } catch (err) {
        log.warn({ err }, 'A part did not stop cleanly');
      }
    }
  }
  process.exit(0);
}

function untilSignal(): Promise<string> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        firstAt ??= Date.now();
        if (Date.now() - firstAt > REPEAT_MS) process.exit(130);
        resolve(signal);
      });
    }
  });
}

function welcome({ publicUrl }: Settings, { setupUrl, demoAccounts }: Started): string {
  const lines = [`Wardbook is running at ${publicUrl}`];
  if (setupUrl) lines.push('', 'Create the first account with this link, which works once:', `  ${setupUrl}`);
  if (demoAccounts.length > 0) {
    lines.push('', 'Sample hospitals, not for clinical use. Sign in with one of these:');
    lines.push(...demoAccounts.map(({ email, password }) => `  ${email.padEnd(32)} ${password}`));
  }
  return `\n${lines.map((line) => `  ${line}`.trimEnd()).join('\n')}\n`;
}
