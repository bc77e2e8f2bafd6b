import './setup/exit-with-parent.js';
import { install } from './setup/install.js';
import { exitWith, runNode, tool } from './setup/run.js';

await install().catch(exitWith);
// The global set-up builds what the chosen tests need.
process.exitCode = await runNode([tool('vitest'), 'run', ...process.argv.slice(2)]);
