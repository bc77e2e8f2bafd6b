import { buildConsole } from './setup/build-console.js';
import { buildServer } from './setup/build-server.js';
import { exitWith, SetupError } from './setup/run.js';

const [part] = process.argv.slice(2);
try {
  if (part && part !== 'server' && part !== 'console') throw new SetupError('Usage: npm run build [-- server|console]');
  if (part !== 'console') await buildServer();
  if (part !== 'server') await buildConsole();
} catch (error) {
  exitWith(error);
}
