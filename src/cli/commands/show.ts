import { RunError } from '../../findings/errors.js';
import { command, type Arguments, type Configured } from '../command.js';
import { CONTENT_OPTIONS, FLAG, libraryOptions, RESULT_OPTIONS } from '../options.js';
import { NUMBER, TRUST_OPTIONS, VALUE, WORK_OPTIONS } from '../options.js';

const OPTIONS = {
  text: { ...FLAG, describe: "Add the text of the proposal's latest version" },
  'record-version': { ...NUMBER, describe: 'Show this version, with its text' },
  diff: { ...VALUE, describe: 'Add the changes between two versions, as in 1..3' },
  comments: { ...FLAG, describe: 'Add the comments, in their threads' },
  'include-censored': CONTENT_OPTIONS['include-censored'],
  'allow-errors': {
    ...CONTENT_OPTIONS['allow-errors'],
    describe: 'Show a proposal that has errors too, marked',
  },
  'include-unpublished': {
    ...CONTENT_OPTIONS['include-unpublished'],
    describe: 'Let a token name a record that was never published',
  },
  ...TRUST_OPTIONS,
  'expect-commit': RESULT_OPTIONS['expect-commit'],
  'expect-ancestor': RESULT_OPTIONS['expect-ancestor'],
  require: RESULT_OPTIONS.require,
  strict: RESULT_OPTIONS.strict,
  verbose: RESULT_OPTIONS.verbose,
  json: {
    ...RESULT_OPTIONS.json,
    describe:
      "Print the list, or the proposal's document as export writes it, and nothing else, on stdout",
  },
  skip: CONTENT_OPTIONS.skip,
  ...WORK_OPTIONS,
} as const;

type ShowArguments = Arguments<'archive' | 'proposal', typeof OPTIONS>;

const DEMANDS = ['expect-commit', 'expect-ancestor', 'require', 'strict'] as const;
const ABOUT_VERSIONS = ['record-version', 'diff'] as const;
const ABOUT_ONE_PROPOSAL = ['text', 'comments', 'include-unpublished', ...ABOUT_VERSIONS] as const;

export const showCommand = command(
  {
    name: 'show',
    positionals: ['archive', 'proposal'],
    describe: 'List the proposals, or verify one and tell its story',
    examples: [
      { describe: 'List the proposals', line: 'show mainnet' },
      {
        describe: 'Read the one with these words in its name, and its discussion',
        line: 'show mainnet bug bounty --text --comments',
      },
      { describe: 'See what an edit changed', line: 'show mainnet 3575a65 --diff 1..2' },
      { describe: "Take one proposal's tally", line: 'show mainnet 3575a65 --json | jq .vote' },
    ],
    options: OPTIONS,
  },
  (args, configured) =>
    args.proposal?.length ? showOne(args, args.proposal.join(' ')) : showList(args, configured),
);

async function showList(args: ShowArguments, configured: Configured): Promise<void> {
  const isGiven = (name: keyof typeof OPTIONS): boolean => (args[name] ?? false) !== false;
  const typed = [...DEMANDS, ...ABOUT_ONE_PROPOSAL].find(
    (name) => isGiven(name) && !configured.has(name),
  );
  if (typed) {
    const cause = 'the list verifies nothing, and has only the names of published proposals';
    throw new RunError('usage', `--${typed} needs a proposal: ${cause}`);
  }
  const { listProposals } = await import('../../commands/show/list.js');
  const { printList } = await import('../show/list.js');
  const pins = ['server-key', 'evidence', 'checkpoint', ...DEMANDS] as const;
  const hasNetwork = configured.has('network') || args.network !== OPTIONS.network.default;
  const unusedPins = [...(hasNetwork ? ['network'] : []), ...pins.filter(isGiven)];
  printList(await listProposals(args.archive), unusedPins, args.json === true);
}

async function showOne(args: ShowArguments, query: string): Promise<void> {
  const unusable = args.json && ABOUT_VERSIONS.find((name) => args[name] !== undefined);
  if (unusable)
    throw new RunError('usage', `--json prints every version; leave out --json or --${unusable}`);
  const version = args['record-version'];
  if (version !== undefined && !Number.isInteger(version))
    throw new RunError('usage', "--record-version takes a version's number, such as 1");
  const { parseRange } = await import('../show/versions.js');
  const range = args.diff === undefined ? undefined : parseRange(args.diff);
  const { keepHeapSmall } = await import('../heap.js');
  const { SeveralMatches } = await import('../../commands/show/find.js');
  const { showProposal } = await import('../../commands/show/show.js');
  const { printMatches } = await import('../show/list.js');
  const { printProposal } = await import('../show/proposal.js');
  keepHeapSmall();
  try {
    // The document's dates and its `source` can rest on any anchor, and must be those of export.
    const options = { ...libraryOptions(args), asExport: args.json === true };
    printProposal(await showProposal(args.archive, query, options), { ...args, version, range });
  } catch (error) {
    if (error instanceof SeveralMatches) printMatches(error.matches);
    throw error;
  }
}
