import './setup/exit-with-parent.js';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildConsole } from './setup/build-console.js';
import { buildServer } from './setup/build-server.js';
import { ROOT } from './setup/files.js';
import { install } from './setup/install.js';
import { exitWith } from './setup/run.js';

await install().then(buildServer).then(buildConsole).catch(exitWith);

// The server runs in this process, so there is no go-between to lose a signal or to leave it orphaned.
const cli = join(ROOT, 'dist/server/cli.js');
process.argv.splice(1, 1, cli, 'serve');
process.setSourceMapsEnabled(true);
await import(pathToFileURL(cli).href);
