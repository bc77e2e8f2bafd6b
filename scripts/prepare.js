// npm runs this before it packs the package, for `npm pack` or for an install from a git URL.
import { resolve } from 'node:path';
import { buildConsole } from './setup/build-console.js';
import { buildServer } from './setup/build-server.js';
import { ROOT } from './setup/files.js';
import { install } from './setup/install.js';
import { exitWith } from './setup/run.js';

// It also runs it after a plain install in a clone, which needs no build and may have left out the tools for one.
const { npm_command: command, npm_config_global: isGlobal, npm_config_local_prefix: project = '' } = process.env;
const isPlainInstall =
  /^(install|ci)$/.test(command ?? '') && isGlobal !== 'true' && resolve(project) === resolve(ROOT);

if (!isPlainInstall) await install().then(buildServer).then(buildConsole).catch(exitWith);
