/** `npm run fixtures` */
import { fileURLToPath } from 'node:url';
import { standardScenario, writeAll } from './index.js';

const folder = fileURLToPath(new URL('../../fixtures', import.meta.url));
writeAll(standardScenario().server, folder, { git: false });
