/** A page for each person, with their proposals and comments, and the list of them all. */
import { compareText, countOf, formatCount } from '../../../findings/text.js';
import { fixedFile, type OutputFile } from '../../../io/output-file.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import { Participants } from '../../../tables/rows/participants.js';
import type { Row } from '../../../tables/tables.js';
import { withLinks, type LinkedComment } from './comment-links.js';
import type { SiteContext } from './context.js';
import { markup, type Html } from './html.js';
import { layout, plainHeading } from './layout.js';
import { renderMarkdown } from './markdown.js';
import {
  check,
  day,
  empty,
  errorBadge,
  moment,
  nameOf,
  person,
  personName,
  scrollable,
  section,
  shortText,
  tile,
} from './parts.js';
import { PEOPLE_PAGE, personPageOf } from './paths.js';
import { proposalList } from './proposal-table.js';
import { scoreOf, noticeOfText } from './threads.js';

interface PostedComment {
  comment: LinkedComment;
  proposal: Row<'proposals'>;
}

interface Contributions {
  authored: Row<'proposals'>[];
  posted: PostedComment[];
}

type Person = Row<'participants'> & Contributions & { public_key: string; score: number };

export class People {
  private readonly participants = new Participants();
  private readonly contributions = new Map<string, Contributions>();

  add(tables: ProposalTables, proposal: Row<'proposals'>): void {
    this.participants.add(tables);
    const authors = new Set(tables.document.versions.flatMap(({ user_id }) => user_id ?? []));
    for (const id of authors) this.contributionsOf(id).authored.push(proposal);
    for (const comment of withLinks(tables.comments))
      this.contributionsOf(comment.user_id).posted.push({ comment, proposal });
  }

  *files(context: SiteContext): Generator<OutputFile> {
    const people = this.participants.rows().map((row): Person => {
      const contributions = this.contributionsOf(row.user_id);
      const score = contributions.posted.reduce((sum, { comment }) => sum + comment.score, 0);
      return { ...row, ...contributions, score, public_key: row.public_keys.split(' ')[0] ?? '' };
    });
    for (const one of people) yield fixedFile(personPageOf(one.user_id), personPage(context, one));
    yield fixedFile(PEOPLE_PAGE, peoplePage(context, people));
  }

  private contributionsOf(id: string): Contributions {
    let contributions = this.contributions.get(id);
    if (!contributions) this.contributions.set(id, (contributions = { authored: [], posted: [] }));
    return contributions;
  }
}

function peoplePage(context: SiteContext, people: readonly Person[]): string {
  const rows = people
    .toSorted((a, b) => b.comments - a.comments || b.proposals - a.proposals || b.likes - a.likes)
    .map(
      (one) => markup`<tr>
        <td class="name">${person(one, '')}</td>
        ${[one.proposals, one.comments, one.score].map((n) => markup`<td class="number">${formatCount(n)}</td>`)}
        <td class="number wide-only">${formatCount(one.standing_likes + one.standing_dislikes)}</td>
        <td class="number wide-only">${day(one.first_seen)}</td><td class="number wide-only">${day(one.last_seen)}</td>
      </tr>`,
    );
  const unnamed = people.filter(({ username }) => username === null).length;
  const lede = `Everyone who wrote, liked or moderated.${unnamed > 0 ? ' Where no name is known, each key stands for a person, so somebody who changed keys is here twice.' : ''}`;
  return layout(context, {
    title: 'People · Politeia archive',
    root: '',
    head: plainHeading('People', lede),
    body: markup`<div class="card raised">${scrollable(
      'People',
      markup`<table id="people">
      <thead><tr><th>Person</th><th class="number">Proposals</th><th class="number">Comments</th><th class="number">Score</th><th class="number wide-only">Likes and dislikes given</th><th class="number wide-only">First seen</th><th class="number wide-only">Last seen</th></tr></thead>
      <tbody>${rows}</tbody>
    </table>`,
    )}</div>`,
  });
}

function personPage(context: SiteContext, one: Person): string {
  const keys = one.public_keys.split(' ');
  const posted = one.posted.toSorted((a, b) =>
    compareText(b.comment.time ?? '', a.comment.time ?? ''),
  );
  const basis =
    one.username === null && one.user_id_derived
      ? 'The archive knows only this key. Its holder may have had others.'
      : 'That these keys are this person is the word of a list of users. No signature covers it.';
  return layout(context, {
    title: `${personName(one)} · Politeia archive`,
    root: '../',
    head: markup`<div class="hero single"><div>
      <p class="eyebrow">Person</p><h1><bdi>${personName(one)}</bdi></h1>
      <p class="lede"><span>active ${day(one.first_seen)} to ${day(one.last_seen)}</span> <span>${basis}</span></p>
      <dl class="identity"><dt>${keys.length === 1 ? 'Key' : 'Keys'}</dt><dd>${keys.map((key) => markup`<div><code>${shortText(key)}</code></div>`)}</dd></dl>
    </div></div>`,
    body: [
      markup`<dl class="tiles">
        ${tile('Proposals', one.proposals, one.versions > 0 && `in ${countOf(one.versions, 'version')}`)}${tile('Comments', one.comments)}
        ${tile('Score', one.score, 'of their comments')}${tile('Likes given', one.standing_likes, `and ${countOf(one.standing_dislikes, 'dislike')}`)}
      </dl>`,
      one.authored.length > 0 &&
        section('proposals', 'Proposals', false, proposalList(one.authored)),
      section(
        'comments',
        'Comments',
        false,
        posted.length > 0
          ? markup`<div class="card threads">${posted.map(commentCard)}</div>`
          : empty('No comments.'),
      ),
    ],
  });
}

/** Never shows censored text. Only the proposal's page can show that, beside the reason. */
function commentCard({ comment, proposal }: PostedComment): Html {
  return markup`<article class="comment">
    <header>
      <a href="../${comment.href}"><bdi>${nameOf(proposal)}</bdi></a>
      <span class="faint">#${comment.comment_id} · ${moment(comment.time)}</span> ${scoreOf(comment)} ${errorBadge(proposal.has_errors)}
      <span class="checks">${check('signature', comment.signature_check)} ${check('receipt', comment.receipt_check)}</span>
    </header>
    ${comment.censored ? markup`<p class="censored-notice"><strong>Censored</strong></p>` : markup`${noticeOfText(comment)}<div class="prose" dir="auto">${renderMarkdown(comment.text ?? '')}</div>`}
  </article>`;
}
