/** One proposal's story, told from the document that `export` writes for it. */
import { statement, type Statement } from '../../findings/statement.js';
import { formatCount } from '../../findings/text.js';
import type { Proposal } from '../../tables/documents.js';
import { paint } from '../terminal.js';
import { sizeOfDiscussion, threadLines } from './discussion.js';
import { eventLines } from './events.js';
import { labelled, minuteOf, quoted } from './lines.js';
import { voteLines } from './vote.js';

export interface Additions {
  text?: boolean | undefined;
  comments?: boolean | undefined;
}

/** Groups of lines, which the caller sets apart with blank ones. */
export function storySections(proposal: Proposal, additions: Additions, width: number): string[][] {
  const lines = (statements: Statement[]): string[] =>
    statements.flatMap((each) => labelled(each, width));
  const damage = statement('Damaged', 'It has errors, so anything below may be false.');
  const privacy = statement('Private', 'The server never published this record.');
  const neverPublic =
    !proposal.published_at && ['unreviewed', 'censored'].includes(proposal.status);
  return [
    [
      ...labelled(statement('Proposal', proposal.name), width, 'bold'),
      ...(proposal.has_errors ? labelled(damage, width, 'red') : []),
      ...(neverPublic ? labelled(privacy, width, 'yellow') : []),
      ...lines(factsOf(proposal)),
    ],
    [paint('Time (UTC)        Event', 'bold'), ...eventLines(proposal, width)],
    voteLines(proposal, width),
    lines([statement('Discussion', sizeOfDiscussion(proposal)), ...anchorOf(proposal)]),
    additions.text ? textLines(proposal, width) : [],
    additions.comments && proposal.comments.length > 0
      ? [paint('Comments', 'bold'), ...threadLines(proposal.comments, width)]
      : [],
  ];
}

function factsOf(proposal: Proposal): Statement[] {
  const { status, source, username, public_key: key, rfp_deadline: deadline } = proposal;
  const history = source.history === 'partial' ? ', with part of its history' : '';
  const commit = source.commit ? `commit ${source.commit}${history}` : 'no git history';
  const rfp = `It requests proposals${deadline ? `, until ${minuteOf(deadline)} UTC` : ''}.`;
  return [
    statement('Token', proposal.token),
    statement('Status', status === 'archived' ? 'archived (abandoned)' : status),
    ...(username ? [statement('Author', `${username}, by the evidence`)] : []),
    ...(key ? [statement("Author's key", key)] : []),
    ...(proposal.is_rfp ? [statement('RFP', rfp)] : []),
    ...(proposal.rfp_token ? [statement('Submitted to', proposal.rfp_token)] : []),
    statement('Archive', `${source.network}, ${commit}`),
  ];
}

/** The anchor of the latest version's text. Its time is proven only by a verified block. */
function anchorOf({ versions, anchors, source }: Proposal): Statement[] {
  const latest = versions.at(-1);
  const anchor = anchors.find(({ root }) => root === latest?.anchor);
  if (!latest || !anchor?.txid) {
    const text = source.commit
      ? 'No confirmed anchor dates the latest version.'
      : 'Without git history, no anchor can date it.';
    return [statement('Anchor', text)];
  }
  const { block_time: blockTime, block_height: height, chain_time: statedTime } = anchor;
  const subject = `Version ${latest.version}`;
  const stated = `The archive says that version ${latest.version} existed by ${statedTime ? `${minuteOf(statedTime)} UTC` : 'an unknown time'}.`;
  let text = `${stated} That time was not checked against the chain.`;
  if ([anchor.anchor_check, anchor.transaction_check, anchor.block_check].includes('failed')) {
    text = `${stated} That anchor FAILS its check.`;
  } else if (anchor.block_check === 'verified' && blockTime && height !== null) {
    text = `${subject} existed by ${minuteOf(blockTime)} UTC, as block ${formatCount(height)} proves.`;
  }
  return [statement('Anchor', text), statement('Transaction', anchor.txid)];
}

function textLines({ versions, status }: Proposal, width: number): string[] {
  const latest = versions.at(-1);
  if (typeof latest?.text === 'string')
    return [paint(`Text of version ${latest.version}`, 'bold'), ...quoted(latest.text, width)];
  const why = status === 'censored' ? 'censored; --include-censored shows it' : 'missing';
  return labelled(statement('Text', why), width);
}
