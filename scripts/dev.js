// Vite serves the console at Wardbook's usual address and passes the rest on to a server that restarts on change.
import './setup/exit-with-parent.js';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildServer } from './setup/build-server.js';
import { listFiles, ROOT } from './setup/files.js';
import { install } from './setup/install.js';
import { exitWith, spawnNode, tool } from './setup/run.js';

await install().then(buildServer).catch(exitWith);

const { WARDBOOK_HOST: host = '127.0.0.1', WARDBOOK_PORT: port = '8080' } = process.env;
const serverPort = await freePort();

const config = join(ROOT, 'scripts/vite.dev.config.js');
const flags = ['--config', config, '--host', host, '--port', port, '--strictPort', '--clearScreen', 'false'];
const vite = spawnNode([tool('vite'), ...flags], {
  cwd: join(ROOT, 'console'),
  env: { ...process.env, WARDBOOK_DEV_SERVER: `http://127.0.0.1:${serverPort}` },
  stdio: ['ignore', 'inherit', 'inherit'],
});
let server = startServer();

let isEnding = false;
const finish = () => void (isEnding = true);
process.on('SIGINT', finish).on('SIGTERM', finish);
vite.on('exit', finish);

// Polled, because Node 20's recursive watcher loses a file that an editor saves by renaming.
let seen = sourceTimes();
while (!isEnding) {
  await sleep(400);
  const current = sourceTimes();
  if (current === seen) continue;
  seen = current;
  const hasChanged = await buildServer().catch((/** @type {Error} */ error) => console.error(error.message));
  if (!hasChanged) continue;
  console.error('The server changed, and is restarting');
  await stop(server);
  server = startServer();
}
process.exitCode = vite.exitCode === 1 ? 1 : 0;
await Promise.all([stop(server), stop(vite)]);

function startServer() {
  const address = {
    WARDBOOK_HOST: '127.0.0.1',
    WARDBOOK_PORT: String(serverPort),
    WARDBOOK_PUBLIC_URL: `http://localhost:${port}`,
  };
  const args = ['--enable-source-maps', join(ROOT, 'dist/server/cli.js'), 'serve', ...process.argv.slice(2)];
  // Detached, so that Ctrl-C reaches it once, through us.
  return spawnNode(args, { env: { ...process.env, ...address }, detached: true });
}

/** @param {import('node:child_process').ChildProcess} child */
async function stop(child) {
  if (child.kill('SIGTERM')) await once(child, 'exit');
}

function sourceTimes() {
  const source = join(ROOT, 'server');
  return listFiles(source)
    .map((file) => `${file} ${statSync(join(source, file), { throwIfNoEntry: false })?.mtimeMs}`)
    .join('\n');
}

async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (listener.address());
  await once(listener.close(), 'close');
  return port;
}
