// On Node 20 a worker thread does not inherit tsx's loader, so this entry is plain JavaScript.
import { register } from 'tsx/esm/api';

register();
const tasks = await import('./tasks.ts');

export default ({ name, input }) => tasks[name](input);
