import { defineConfig, loadConfigFromFile, mergeConfig } from 'vite';

/** The console's own settings, plus the way to the server that `npm run dev` started. */
export default defineConfig(async (environment) => {
  const loaded = await loadConfigFromFile(environment);
  const target = process.env.WARDBOOK_DEV_SERVER;
  const proxy = { '^/(api/|socket\\.io/|(health|ready|metrics)$)': { target, ws: true } };
  const fs = { allow: ['../server/features/identity/strength.ts'] };
  return mergeConfig(loaded?.config ?? {}, { server: { proxy, fs } });
});
