import { defineConfig } from 'vitest/config';
import { summaryReporter } from './scripts/summary-reporter.js';

export default defineConfig({
  test: {
    include: ['{server,scripts,console}/**/*.test.ts'],
    globalSetup: 'server/testing/services/global-setup.ts',
    reporters: ['default', summaryReporter()],
    // Most tests start the built server, and some a browser too.
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 120_000,
    teardownTimeout: 30_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
