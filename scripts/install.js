import { install } from './setup/install.js';
import { exitWith } from './setup/run.js';

await install().catch(exitWith);
