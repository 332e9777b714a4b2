/** One proposal's story, told from the document that `export` writes for it. */
import type { Family } from '../../commands/show/family.js';
import { statement, type Statement } from '../../findings/statement.js';
import { formatCount, quote } from '../../findings/text.js';
import type { Proposal } from '../../tables/documents.js';
import type { ComparedVersion } from '../../tables/version-changes.js';
import { paint } from '../terminal.js';
import { changeLines } from './changes.js';
import { sizeOfDiscussion, threadLines } from './discussion.js';
import { eventLines } from './events.js';
import { labelled, minuteOf, quoted } from './lines.js';
import { runoffLines } from './runoff.js';
import { versionNumbered } from './versions.js';
import { voteLines } from './vote.js';

export interface Story {
  proposal: Proposal;
  versions: ComparedVersion[];
  family: Family | undefined;
}

export interface Additions {
  text?: boolean | undefined;
  comments?: boolean | undefined;
  /** The version whose name, author, anchor and text are shown. Default: the latest. */
  version?: number | undefined;
  range?: [from: number, to: number] | undefined;
}

type Version = Proposal['versions'][number];

/** Groups of lines, which the caller sets apart with blank ones. */
export function storySections(story: Story, additions: Additions, width: number): string[][] {
  const { proposal, versions, family } = story;
  const { version: number } = additions;
  const version =
    number === undefined ? proposal.versions.at(-1) : versionNumbered(proposal.versions, number);
  const links = versions.find((each) => each.version === version?.version);
  const atVersion = { ...proposal, ...version, ...links };
  const [from, to] = additions.range?.map((each) => versionNumbered(versions, each)) ?? [];
  const lines = (statements: Statement[]): string[] =>
    statements.flatMap((each) => labelled(each, width));
  const damage = statement('Damaged', 'It has errors, so anything below may be false.');
  const privacy = statement('Private', 'The server never published this record.');
  const neverPublic =
    !proposal.published_at && ['unreviewed', 'censored'].includes(proposal.status);
  return [
    [
      ...labelled(statement('Proposal', atVersion.name), width, 'bold'),
      ...(number === undefined ? [] : labelled(placeOfVersion(number, proposal), width, 'yellow')),
      ...(proposal.has_errors ? labelled(damage, width, 'red') : []),
      ...(neverPublic ? labelled(privacy, width, 'yellow') : []),
      ...lines(factsOf(atVersion, family)),
    ],
    [paint('Time (UTC)        Event', 'bold'), ...eventLines(proposal, width)],
    voteLines(proposal, width),
    family ? runoffLines(family, width) : [],
    lines([statement('Discussion', sizeOfDiscussion(proposal)), ...anchorOf(proposal, version)]),
    additions.text || number !== undefined ? textLines(proposal, version, width) : [],
    from && to ? changeLines(from, to, width) : [],
    additions.comments && proposal.comments.length > 0
      ? [paint('Comments', 'bold'), ...threadLines(proposal.comments, width)]
      : [],
  ];
}

function placeOfVersion(number: number, { versions, vote }: Proposal): Statement {
  const latest = versions.at(-1)?.version;
  const voted =
    vote && vote.voted_version !== number ? ` The vote was on version ${vote.voted_version}.` : '';
  return statement(
    'Version',
    `${number}${number === latest ? ', the latest.' : `; the latest is ${latest}.`}${voted}`,
  );
}

function factsOf(proposal: Omit<Proposal, 'allComments'>, family: Family | undefined): Statement[] {
  const request = family && family.rfp?.token === proposal.rfp_token && family.rfp;
  const { status, source, username, public_key: key, rfp_deadline: deadline } = proposal;
  const history = source.history === 'partial' ? ', with part of its history' : '';
  const commit = source.commit ? `commit ${source.commit}${history}` : 'no git history';
  const rfp = `It requests proposals${deadline ? `, until ${minuteOf(deadline)} UTC` : ''}.`;
  return [
    statement('Token', proposal.token),
    statement('Status', status === 'archived' ? 'archived (abandoned)' : status),
    ...(username ? [statement('Author', `${username}, by the evidence`)] : []),
    ...(key ? [statement("Author's key", key)] : []),
    ...(deadline || proposal.is_rfp ? [statement('RFP', rfp)] : []),
    ...(proposal.rfp_token ? [statement('Submitted to', proposal.rfp_token)] : []),
    ...(request ? [statement('', quote(request.name))] : []),
    statement('Archive', `${source.network}, ${commit}`),
  ];
}

/** The anchor of a version's text. Its time is proven only by a verified block. */
function anchorOf(
  { versions, anchors, source }: Proposal,
  version: Version | undefined,
): Statement[] {
  const anchor = anchors.find(({ root }) => root === version?.anchor);
  if (!version || !anchor?.txid) {
    const text = source.commit
      ? `No confirmed anchor dates ${version === versions.at(-1) ? 'the latest' : 'this'} version.`
      : 'Without git history, no anchor can date it.';
    return [statement('Anchor', text)];
  }
  const { block_time: blockTime, block_height: height, chain_time: statedTime } = anchor;
  const subject = `Version ${version.version}`;
  const stated = `The archive says that version ${version.version} existed by ${statedTime ? `${minuteOf(statedTime)} UTC` : 'an unknown time'}.`;
  let text = `${stated} That time was not checked against the chain.`;
  if ([anchor.anchor_check, anchor.transaction_check, anchor.block_check].includes('failed')) {
    text = `${stated} That anchor FAILS its check.`;
  } else if (anchor.block_check === 'verified' && blockTime && height !== null) {
    text = `${subject} existed by ${minuteOf(blockTime)} UTC, as block ${formatCount(height)} proves.`;
  }
  return [statement('Anchor', text), statement('Transaction', anchor.txid)];
}

function textLines({ status }: Proposal, version: Version | undefined, width: number): string[] {
  if (typeof version?.text === 'string')
    return [paint(`Text of version ${version.version}`, 'bold'), ...quoted(version.text, width)];
  const why = status === 'censored' ? 'censored; --include-censored shows it' : 'missing';
  return labelled(statement('Text', why), width);
}
