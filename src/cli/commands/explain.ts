import type { CommandModule } from 'yargs';

export const explainCommand: CommandModule<object, { name: string | undefined }> = {
  command: 'explain [name]',
  describe: 'Say what a finding or a check means, and what to do',
  builder: (yargs) =>
    yargs.positional('name', {
      type: 'string',
      describe: 'A finding code, such as history.modified, or a check; none lists them all',
    }),
  async handler({ name }) {
    const { explain } = await import('../explain/explain.js');
    explain(name);
  },
};
