/** The parts of a proposal's page that show its versions, its timeline and its anchors. */
import { countOf, formatCount } from '../../../findings/text.js';
import type { Proposal, TimelineEvent } from '../../../tables/documents.js';
import { comparedVersionsOf, type ProposalTables } from '../../../tables/proposal-tables.js';
import { attachmentList, picturesOf, type Attachment } from './attachments.js';
import { comparison } from './changes.js';
import { markup, type Content, type Html } from './html.js';
import { bodyOf, renderMarkdown } from './markdown.js';
import { check, empty, hash, moment, NONE, person, scrollable, shortText } from './parts.js';
import { versionsFileOf } from './paths.js';

type Version = Proposal['versions'][number];

const MAX_UNFOLDED_ANCHORS = 8;

export function versionText(
  version: Version | undefined,
  attachments: readonly Attachment[],
  idPrefix: string,
): Html {
  if (!version || version.text === null) return empty('The text is missing or censored.');
  const prose = renderMarkdown(bodyOf(version), picturesOf(attachments), idPrefix);
  return markup`<div class="prose" dir="auto">${prose}</div>${attachmentList(attachments)}`;
}

/** Two versions need no comparer, since the list of versions already shows their difference. */
export function canCompare({ versions }: Proposal): boolean {
  return versions.length > 2;
}

/** The form that compares two versions. It is hidden until `compare.js` has made it work. */
export function comparer({ token, versions }: Proposal): Html {
  const choice = (label: string, chosen: number): Html =>
    markup`<label>${label} <select>${versions.map(({ version }, i) => markup`<option ${i === chosen && 'selected'}>Version ${version}</option>`)}</select></label>`;
  return markup`<div class="card" id="compare" data-versions="../${versionsFileOf(token)}" hidden>
    <div class="controls"><h3>Compare any two</h3>${choice('From', 0)}${choice('to', versions.length - 1)}<button type="button">Compare</button></div>
    <div class="comparison" aria-live="polite"></div>
  </div>`;
}

/** Newest first. The latest version's text is left out, since the top of the page has it. */
export function versionList(tables: ProposalTables, attachments: readonly Attachment[][]): Html[] {
  const { versions } = tables.document;
  const compared = comparedVersionsOf(tables);
  const cards = versions.map((version, i) => {
    const [before, after] = [compared[i - 1], compared[i]];
    const isLatest = i === versions.length - 1;
    return markup`<div class="card version" id="version-${version.version}">
      <header><h3>Version ${version.version}</h3> <span class="faint">${moment(version.time)}</span>
        <span class="checks">${check('files', version.merkle_check)} ${check('signature', version.signature_check)}</span></header>
      ${before && after && markup`<details ${isLatest && 'open'}><summary>Changes from version ${before.version}</summary>${comparison(before, after)}</details>`}
      ${!isLatest && markup`<details><summary>Full text</summary>${versionText(version, attachments[i] ?? [], `version-${version.version}-`)}</details>`}
    </div>`;
  });
  return cards.reverse();
}

/** The proposal's timeline, without comments and likes, and with a single entry for all votes. */
export function milestones(proposal: Proposal): Html {
  const { vote } = proposal;
  const items = proposal.timeline.map((event) => {
    const entry =
      event.type === 'votes'
        ? vote && event.id === vote.timeline.length && lastVotes(vote)
        : describe(proposal, event);
    return (
      entry &&
      markup`<li class="${event.type}">${entry}<div class="faint">${moment(event.time)}</div></li>`
    );
  });
  return markup`<ol class="milestones">${items}</ol>`;
}

function lastVotes({ total_votes: total }: NonNullable<Proposal['vote']>): Content {
  return (
    total > 0 &&
    markup`<strong>${total === 1 ? 'The only vote' : `Last of ${formatCount(total)} votes`}</strong>`
  );
}

function describe(proposal: Proposal, { type, id, summary }: TimelineEvent): Content {
  if (type === 'version') return markup`<a href="#version-${id}"><strong>${summary}</strong></a>`;
  if (type === 'vote_start') return markup`<a href="#vote"><strong>${summary}</strong></a>`;
  const change = type === 'status_change' ? proposal.status_changes[id - 1] : undefined;
  const act = type === 'authorization' ? proposal.authorizations[id - 1] : change;
  if (!act) return false;
  const title = { public: 'Published', archived: 'Abandoned' }[change?.status as string] ?? summary;
  return markup`<strong>${title}</strong> by ${person(act)}
    ${change?.reason && markup`<div><q><bdi>${shortText(change.reason, 1000)}</bdi></q></div>`}
    <div>${check('signature', act.signature_check)}</div>`;
}

type AnchorRow = Proposal['anchors'][number];

function blockTime({
  block_check: verdict,
  block_time: proven,
  chain_time: stated,
}: AnchorRow): Html {
  return moment(verdict === 'verified' ? proven : stated);
}

function blockOf({ block_check: verdict, block_height: height, block_hash: id }: AnchorRow): Html {
  if (height === null) return NONE;
  const doubt =
    verdict !== 'verified' && markup`<div class="faint">not shown to be on the chain</div>`;
  return markup`${formatCount(height)}<div>${hash(id)}</div>${doubt}`;
}

export function anchorTable(
  proposal: Proposal,
  comments: readonly { anchor: string | null }[],
): Html {
  const { anchors, versions, likes, vote } = proposal;
  if (anchors.length === 0) {
    const cause = proposal.source.commit
      ? 'No confirmed anchor covers'
      : 'Without git history, no anchor can be tied to';
    return empty(`${cause} its text, comments or votes.`);
  }
  const covered = (root: string | null): string => {
    const under = <T extends { anchor: string | null }>(rows: readonly T[]): T[] =>
      rows.filter(({ anchor }) => anchor === root);
    const texts = under(versions).map(({ version }) => version);
    const counts = {
      comment: under(comments).length,
      like: under(likes).length,
      vote: under(vote?.timeline ?? []).reduce((sum, step) => sum + step.new_votes, 0),
    };
    return [
      ...(texts.length > 0
        ? [`the text of version${texts.length > 1 ? 's' : ''} ${texts.join(', ')}`]
        : []),
      ...Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? countOf(count, noun) : [])),
    ].join('; ');
  };
  const rows = anchors.map(
    (anchor) => markup`<tr>
      <td>${blockTime(anchor)}</td><td>${blockOf(anchor)}</td><td class="covers">${covered(anchor.root) || NONE}</td><td>${hash(anchor.txid)}</td>
      <td>${check('commits', anchor.anchor_check)} ${check('transaction', anchor.transaction_check ?? 'unverifiable')} ${check('block', anchor.block_check ?? 'unverifiable')}</td>
    </tr>`,
  );
  const uncovered = covered(null);
  return markup`<div class="card"><details ${anchors.length <= MAX_UNFOLDED_ANCHORS && 'open'}>
    <summary>${countOf(anchors.length, 'anchor')}</summary>
    ${scrollable(
      'Anchors',
      markup`<table class="anchors">
      <thead><tr><th>Block time</th><th>Block</th><th>First to cover</th><th>Transaction</th><th>Checks</th></tr></thead>
      <tbody>${rows}</tbody>
    </table>`,
    )}</details>
    ${uncovered && markup`<p class="faint">No confirmed anchor covers ${uncovered}.</p>`}
  </div>`;
}
