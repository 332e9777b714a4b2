/**
 * The reference pages have parts that are made from the code. Each stands between the comments
 * `<!-- generated: NAME -->` and `<!-- end -->`. `npx vitest run test/docs --update` rewrites them.
 */
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { usageLine } from '../../src/cli/command.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { CONTENT_OPTIONS, GLOBAL_OPTIONS, type Option } from '../../src/cli/options.js';
import { FINDING_CODES, FINDING_TOPICS, unvouched } from '../../src/findings/catalogue.js';
import { CHECK_NAMES, CHECKS } from '../../src/findings/checks.js';
import { checkWords } from '../../src/findings/words/words.js';
import { TABLE_NAMES, type TableName } from '../../src/tables/names.js';
import { columnsOf, TABLES } from '../../src/tables/tables.js';
import { PROJECT } from '../support/cli.js';
import { readPage } from '../support/manual.js';

const code = (text: string) => `\`${text}\``;
const paragraphs = (parts: (string | false)[]) => parts.filter(Boolean).join('\n\n');

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function optionTable(options: [string, Option][]): string {
  const rows = options.map(([name, { describe, choices, defaultDescription, ...option }]) => {
    const usual = defaultDescription ?? (option.default !== undefined && code(option.default));
    const sentences = [
      describe,
      choices && `One of ${choices.map((choice) => code(String(choice))).join(', ')}`,
      usual && `Default: ${usual}`,
    ].filter(Boolean);
    const meaning = `${sentences.join('. ')}.`.replace(/(?<=\s)--[a-z-]+|\$[A-Z_]+/g, code);
    return [code(`--${name}${option.type === 'boolean' ? '' : ' …'}`), meaning];
  });
  return table(['Option', 'Meaning'], rows);
}

/** Names the shared options that a command takes, or those that it lacks if they are fewer. */
function commandSection(command: (typeof COMMANDS)[number]): string {
  const shown = Object.entries(command.options).filter(([, { hidden }]) => !hidden);
  const isShared = ([name, { describe }]: [string, Option]) =>
    CONTENT_OPTIONS[name]?.describe === describe;
  const own = shown.filter((entry) => !isShared(entry));
  const taken = shown.filter(isShared).map(([name]) => name);
  const lacked = Object.keys(CONTENT_OPTIONS).filter((name) => !new Map(shown).has(name));
  const [lead, names] =
    lacked.length < taken.length
      ? ['It takes all the shared options but', lacked]
      : ['It takes these shared options:', taken];
  const flags = names.map((name) => code(`--${name}`)).join(', ');
  return paragraphs([
    `\`\`\`text\npoliteia-archive ${usageLine(command)}\n\`\`\``,
    own.length > 0 && optionTable(own),
    taken.length > 0 && (flags ? `${lead} ${flags}.` : 'It takes all the shared options.'),
  ]);
}

function checkSection(name: string): string {
  const { label, shows, doesNotShow } = checkWords(name)!;
  return paragraphs([`### ${code(name)}`, `**${label}.** ${shows}`, doesNotShow]);
}

/** The fragment that a heading with this code would have. */
const fragmentOf = (name: string) => name.replace('.', '').toLowerCase();

function topicSection({ heading, findings }: (typeof FINDING_TOPICS)[number]) {
  const lines = Object.entries(findings).map(
    ([name, { rules, title }]) =>
      `- <a id="${fragmentOf(name)}"></a>${code(name)} (${rules.severity}): ${title}.`,
  );
  return paragraphs([`## ${heading}`, lines.join('\n')]);
}

function doubtTable(): string {
  const link = (name: string) => `[${code(name)}](findings.md#${fragmentOf(name)})`;
  const rows = FINDING_CODES.filter((name) => unvouched(name) !== name)
    .sort()
    .map((name) => [name, unvouched(name)].map(link));
  return table(['Where history vouches', 'Otherwise'], rows);
}

function unacceptableCodes(): string {
  const names = FINDING_TOPICS.flatMap(({ findings }) => Object.entries(findings))
    .filter(([, { rules }]) => rules.acceptable === false)
    .map(([name]) => name);
  return `${names.sort().map(code).join(', ')}.`;
}

type Column = ReturnType<typeof columnsOf>[number];

/** Columns that many tables have, each as `likes` describes it. */
const COMMON_COLUMNS = columnsOf('likes').filter(({ name }) =>
  /^(token|sequence|public_key|user.*|anchor.*)$/.test(name),
);

function columnTable(columns: Column[]): string {
  const rows = columns.map(({ name, type, nullable, description, values }) => {
    expect(description, name).not.toBe('');
    const listed = values && !name.endsWith('_check') ? `${values.map(code).join(', ')}. ` : '';
    return [code(name), type + (nullable ? '?' : ''), listed + description];
  });
  return table(['Column', 'Type', 'Meaning'], rows);
}

function tableSection(name: TableName): string {
  const isCommon = (column: Column) =>
    COMMON_COLUMNS.some(
      (each) => each.name === column.name && each.description === column.description,
    );
  const common = columnsOf(name)
    .filter(isCommon)
    .map((column) => code(column.name) + (column.nullable ? '?' : ''));
  const { description, key } = TABLES[name];
  return paragraphs([
    `### ${name}`,
    `${description} Key: ${key.map(code).join(', ')}.`,
    common.length > 0 && `Common columns: ${common.join(', ')}.`,
    columnTable(columnsOf(name).filter((column) => !isCommon(column))),
  ]);
}

const ARCHIVE_CHECKS: string[] = [...CHECKS, 'cmsStream'];

const PARTS: Record<string, Record<string, string>> = {
  commands: {
    list: table(
      ['Command', 'Job'],
      COMMANDS.map(({ name, describe }) => [`[${code(name)}](#${name})`, describe]),
    ),
    shared: optionTable(Object.entries({ ...CONTENT_OPTIONS, ...GLOBAL_OPTIONS })),
    ...Object.fromEntries(COMMANDS.map((command) => [command.name, commandSection(command)])),
  },
  checks: {
    archive: paragraphs(ARCHIVE_CHECKS.map(checkSection)),
    outputs: CHECK_NAMES.filter((name) => !ARCHIVE_CHECKS.includes(name))
      .map((name) => `- ${code(name)}: ${checkWords(name)!.label}.`)
      .join('\n'),
    doubts: doubtTable(),
  },
  ci: { unacceptable: unacceptableCodes() },
  findings: { codes: paragraphs(FINDING_TOPICS.map(topicSection)) },
  tables: { columns: paragraphs([columnTable(COMMON_COLUMNS), ...TABLE_NAMES.map(tableSection)]) },
};

it.each(Object.entries(PARTS))('%s.md says what the code says', async (name, parts) => {
  const page = `docs/reference/${name}.md`;
  const filled: string[] = [];
  const text = readPage(page).replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, part, end) => (filled.push(part), paragraphs([start, parts[part]!, end])),
  );
  expect(filled.sort()).toEqual(Object.keys(parts).sort());
  const filepath = join(PROJECT, page);
  const formatted = await format(text, { ...(await resolveConfig(filepath)), filepath });
  await expect(formatted).toMatchFileSnapshot(filepath);
});
