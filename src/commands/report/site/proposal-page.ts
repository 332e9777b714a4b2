/** A proposal's page. */
import { countOf, formatCount, shortToken } from '../../../findings/text.js';
import type { Proposal } from '../../../tables/documents.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import type { Attachment } from './attachments.js';
import { markup, type Html } from './html.js';
import { findingList } from './integrity.js';
import { layout } from './layout.js';
import type { SiteContext } from './overview.js';
import {
  badge,
  day,
  nameOf,
  pageOf,
  percent,
  person,
  section,
  shortText,
  stateOf,
  tile,
} from './parts.js';
import { anchorTable, milestones, versionList, versionText } from './record-sections.js';
import { threadsOf } from './threads.js';
import { explainOutcome, voteSection } from './vote-section.js';

const ABOUT_ANCHORS =
  "An anchor ties the archive's commits to a transaction, which shows that the content existed by then. Block times are as the archive states them.";

/** `attachments` has a list for each version. */
export function proposalPage(
  context: SiteContext,
  tables: ProposalTables,
  attachments: Attachment[][],
): string {
  const { document: proposal, verified, comments } = tables;
  const { vote, versions, token } = proposal;
  const findings = findingList(
    context.report.findings.filter((f) => f.token === token),
    '../',
  );
  return layout({
    title: `${nameOf(proposal)} · Politeia archive`,
    root: '../',
    source: proposal.source,
    sections: {
      ...(vote && { vote: 'Vote' }),
      text: 'Text and versions',
      comments: 'Comments',
      anchors: 'Anchors',
    },
    head: heading(context, proposal),
    body: [
      totals(proposal),
      proposal.has_errors &&
        markup`<p class="alert"><strong>This proposal has errors.</strong> What this page shows may have been altered. See <a href="#findings">the findings</a>.</p>`,
      vote &&
        section(
          'vote',
          vote.vote_type === 'runoff' ? 'Runoff vote' : 'Vote',
          explainOutcome(vote),
          voteSection(vote, verified),
        ),
      section(
        'text',
        'Text and versions',
        false,
        markup`<div class="grid with-aside">
          <div class="stack">
            <article class="card text">${versionText(versions.at(-1), attachments.at(-1) ?? [])}</article>
            ${versionList(proposal, attachments)}
          </div>
          <aside class="card"><h3>Timeline</h3>${milestones(proposal)}</aside>
        </div>`,
      ),
      section('comments', 'Comments', false, threadsOf(proposal)),
      section('anchors', 'Anchors', ABOUT_ANCHORS, anchorTable(proposal, comments)),
      findings && markup`<section id="findings" aria-label="Findings">${findings}</section>`,
    ],
  });
}

function heading(context: SiteContext, proposal: Proposal): Html {
  const { token, status, vote, rfp_token: rfp } = proposal;
  const state = stateOf({ status, outcome: vote?.outcome ?? null });
  return markup`<div class="hero single"><div>
    <p class="eyebrow">${proposal.is_rfp ? 'Request for proposals' : 'Proposal'} <code title="${token}">${shortToken(token)}</code></p>
    <h1><bdi>${nameOf(proposal)}</bdi></h1>
    <p class="lede">
      ${badge(state)} ${vote && status === 'archived' && badge('abandoned')}
      <span>by ${person(proposal)}</span>
      ${proposal.published_at && markup`<span>published ${day(proposal.published_at)}</span>`}
      ${proposal.is_rfp && markup`<span>submissions until ${day(proposal.rfp_deadline)}</span>`}
      ${rfp !== null && markup`<span>a submission to ${linkTo(context, rfp)}</span>`}
    </p>
  </div></div>`;
}

function linkTo({ report, tokens }: SiteContext, token: string): Html {
  const listed = tokens.includes(token) && report.proposals.find((other) => other.token === token);
  return listed
    ? markup`<a href="../${pageOf(token)}"><bdi>${nameOf(listed)}</bdi></a>`
    : markup`<code>${shortText(shortToken(token))}</code>`;
}

function totals({ vote, ...proposal }: Proposal): Html {
  const people = countOf(proposal.commenter_count, proposal.user_id_derived ? 'key' : 'user');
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
    return markup`<dl class="tiles">${versions}${comments}${tile('Clicks on like or dislike', proposal.like_count)}${tile('Votes', 'none', 'no vote was started')}</dl>`;
  const eligible = vote.eligible === null ? '' : ` of ${countOf(vote.eligible, 'ticket')}`;
  return markup`<dl class="tiles">
    ${tile('Approval', percent(vote.approval), `pass mark ${vote.pass_percentage}%`)}
    ${tile('Turnout', percent(vote.turnout), `${formatCount(vote.total_votes)}${eligible}`)}
    ${comments}${versions}
  </dl>`;
}
