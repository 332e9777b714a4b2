/** A proposal's page. */
import { countOf, formatCount, shortToken } from '../../../findings/text.js';
import type { Proposal } from '../../../tables/documents.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import { rfpOf } from '../../../tables/runoff.js';
import { mayBeUnfinished } from '../../../tables/unfinished.js';
import type { Attachment } from './attachments.js';
import { liveLinesNotice } from './basis.js';
import type { SiteContext } from './context.js';
import { markup, type Content, type Html } from './html.js';
import { findingList } from './integrity.js';
import { CHART_SCRIPTS, layout, type Page } from './layout.js';
import {
  badge,
  day,
  nameOf,
  percent,
  person,
  section,
  shortText,
  stateOfDocument,
  tile,
  unseenHeading,
} from './parts.js';
import { pageOf } from './paths.js';
import {
  anchorTable,
  canCompare,
  comparer,
  milestones,
  versionList,
  versionText,
} from './record-sections.js';
import { threadsOf } from './threads.js';
import { explainOutcome, voteSection } from './vote-section.js';

const ABOUT_ANCHORS =
  "An anchor ties the archive's commits to a transaction, which shows that the content existed by then. Where the block is not verified, its time is as the archive states it.";

/** A page without its list of an RFP's submissions. That goes between `above` and `below` once all proposals are read. */
export interface ProposalDraft extends Omit<Page, 'body'> {
  above: Content;
  below: Content;
}

export function proposalPage(
  context: SiteContext,
  draft: ProposalDraft,
  submissions?: Html,
): string {
  return layout(context, { ...draft, body: [draft.above, submissions, draft.below] });
}

/** `attachments` has a list for each version. */
export function draftProposal(
  context: SiteContext,
  tables: ProposalTables,
  attachments: Attachment[][],
): ProposalDraft {
  const { document: proposal, verified, comments } = tables;
  const { vote, versions, token } = proposal;
  const findings = findingList(
    context.report.findings.filter((f) => f.token === token),
    '../',
  );
  return {
    title: `${nameOf(proposal)} · Politeia archive`,
    root: '../',
    scripts: [
      ...(vote ? CHART_SCRIPTS : []),
      ...(canCompare(proposal) ? ['compare.js'] : []),
      ...(versions.length > 1 ? ['wording.js'] : []),
    ],
    sections: {
      text: 'Text',
      ...(rfpOf(proposal) !== null && { submissions: proposal.is_rfp ? 'Submissions' : 'Rivals' }),
      ...(vote && { vote: 'Vote' }),
      versions: 'Versions',
      comments: 'Comments',
      anchors: 'Anchors',
    },
    head: heading(context, proposal),
    above: [
      totals(tables),
      proposal.has_errors &&
        markup`<p class="alert"><strong>This proposal has errors.</strong> What this page shows may have been altered. See <a href="#findings">the findings</a>.</p>`,
      liveLinesNotice(proposal),
      markup`<section id="text">${unseenHeading('Text')}<div class="grid with-aside">
        <article class="card text">${versionText(versions.at(-1), attachments.at(-1) ?? [], 'text-')}</article>
        <div class="card aside"><h3>Timeline</h3>${milestones(proposal)}</div>
      </div></section>`,
    ],
    below: [
      vote &&
        section(
          'vote',
          vote.vote_type === 'runoff' ? 'Runoff vote' : 'Vote',
          explainOutcome(vote),
          voteSection(vote, verified, proposal.live_votes),
        ),
      section('versions', 'Versions', false, [
        canCompare(proposal) && comparer(proposal),
        versionList(tables, attachments),
      ]),
      section('comments', 'Comments', false, threadsOf(tables)),
      section('anchors', 'Anchors', ABOUT_ANCHORS, anchorTable(proposal, comments)),
      findings && markup`<section id="findings">${unseenHeading('Integrity')}${findings}</section>`,
    ],
  };
}

function heading(context: SiteContext, proposal: Proposal): Html {
  const { token, status, vote, rfp_token: rfp } = proposal;
  const { commit } = proposal.source;
  return markup`<div class="hero single"><div>
    <p class="eyebrow">${proposal.is_rfp ? 'Request for proposals' : 'Proposal'} <code title="${token}">${shortToken(token)}</code></p>
    <h1><bdi>${nameOf(proposal)}</bdi></h1>
    <p class="lede">
      ${badge(stateOfDocument(proposal))} ${vote && mayBeUnfinished(vote) && markup`<span>may be unfinished</span>`} ${vote && status === 'archived' && badge('abandoned')}
      <span>by ${person(proposal)}</span>
      ${proposal.published_at && markup`<span>published ${day(proposal.published_at)}</span>`}
      ${proposal.is_rfp && markup`<span>submissions until ${day(proposal.rfp_deadline)}</span>`}
      ${rfp !== null && markup`<span>a submission to ${linkTo(context, rfp)}</span>`}
    </p>
    <dl class="identity">
      <dt>Token</dt><dd><code>${token}</code></dd>
      <dt>Commit</dt><dd>${commit ? markup`<code>${commit}</code>` : 'none: this copy has no git history'}</dd>
    </dl>
  </div></div>`;
}

function linkTo({ report, tokens }: SiteContext, token: string): Html {
  const listed = tokens.includes(token) && report.proposals.find((other) => other.token === token);
  return listed
    ? markup`<a href="../${pageOf(token)}"><bdi>${nameOf(listed)}</bdi></a>`
    : markup`<code>${shortText(shortToken(token))}</code>`;
}

function totals({ document: { vote, ...proposal }, comments: rows }: ProposalTables): Html {
  const hasBareKeys = rows.some((row) => row.user_id_derived && row.username === null);
  const people = countOf(proposal.commenter_count, hasBareKeys ? 'key' : 'user');
  const comments = tile(
    'Comments',
    proposal.comment_count,
    proposal.comment_count > 0 && `by ${people}`,
  );
  const versions = tile(
    'Versions',
    proposal.version_count,
    markup`latest ${day(proposal.updated_at)}`,
  );
  if (!vote)
    return markup`<dl class="tiles">${versions}${comments}${tile('Likes', proposal.standing_likes, `and ${countOf(proposal.standing_dislikes, 'dislike')}`)}${tile('Votes', 'none', 'no vote was started')}</dl>`;
  const eligible = vote.eligible === null ? '' : ` of ${countOf(vote.eligible, 'ticket')}`;
  return markup`<dl class="tiles">
    ${tile('Approval', percent(vote.approval), `pass mark ${vote.pass_percentage}%`)}
    ${tile('Turnout', percent(vote.turnout), `${formatCount(vote.total_votes)}${eligible}; quorum ${vote.quorum_percentage}%`)}
    ${comments}${versions}
  </dl>`;
}
