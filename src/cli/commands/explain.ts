import { command } from '../command.js';

export const explainCommand = command(
  {
    name: 'explain',
    positionals: ['name'],
    describe: 'Say what a finding or a check means, and what to do',
    examples: [
      { describe: 'Explain a finding that a summary named', line: 'explain history.modified' },
      { describe: 'List every check and finding', line: 'explain' },
    ],
    options: {},
  },
  async ({ name }) => {
    const { explain } = await import('../explain/explain.js');
    explain(name);
  },
);
