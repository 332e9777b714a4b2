/** The comment threads of a proposal's page. */
import { formatCount } from '../../../findings/text.js';
import { whyWithheld } from '../../../tables/documents.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import { treeOf, type Nested } from '../../../tables/rows/discussion.js';
import type { Row } from '../../../tables/tables.js';
import { fragmentOfComment, withLinks, type LinkedComment } from './comment-links.js';
import { markup, type Html } from './html.js';
import { renderMarkdown } from './markdown.js';
import { check, empty, moment, person, shortText } from './parts.js';

export function threadsOf({ comments, document }: ProposalTables): Html {
  if (comments.length === 0) return empty('Nobody commented.');
  const authors = new Set(document.versions.map(({ user_id }) => user_id));
  const threads = treeOf(withLinks(comments)).map((comment) => thread(comment, null, authors));
  return markup`<div class="card threads">${threads}</div>`;
}

/** `shownUnder` is the comment that this one is nested in: not its parent in a very deep thread. */
function thread(
  comment: Nested<LinkedComment>,
  shownUnder: number | null,
  authors: ReadonlySet<string | null>,
): Html {
  const { comment_id: id, parent_id: parent, fragment, text, replies } = comment;
  return markup`<article class="comment" id="${fragment}">
    <header>
      ${person(comment)}
      ${authors.has(comment.user_id) && markup`<span class="tag">author</span>`}
      <a class="faint" href="#${fragment}">#${id} · ${moment(comment.time)}</a>
      ${parent !== null && parent !== shownUnder && markup`<a href="#${fragmentOfComment(parent)}">in reply to #${parent}</a>`}
      ${scoreOf(comment)}
      <span class="checks">${check('signature', comment.signature_check)} ${check('receipt', comment.receipt_check)}</span>
    </header>
    ${comment.censored && censorNotice(comment)}
    ${noticeOfText(comment)}
    ${text !== null && markup`<div class="prose" dir="auto">${renderMarkdown(text, undefined, `${fragment}-`)}</div>`}
    ${replies.length > 0 && markup`<div class="replies">${replies.map((reply) => thread(reply, id, authors))}</div>`}
  </article>`;
}

/** Says why a text is withheld, or shows a false parent id, which may be the text's start. */
export function noticeOfText(comment: Row<'comments'>): Html | false {
  const why = whyWithheld(comment);
  if (why) return markup`<p class="censored-notice">${why}</p>`;
  return (
    comment.stated_parent !== null &&
    markup`<p class="censored-notice">Signed with this before its text, as a parent that names no comment: <bdi>${comment.stated_parent}</bdi></p>`
  );
}

export function scoreOf({ score, up, down }: Row<'comments'>): Html | false {
  const tone = score > 0 ? 'up' : score < 0 ? 'down' : '';
  return (
    up + down > 0 &&
    markup`<span class="score ${tone}" title="Score ${score}">▲ ${formatCount(up)} ▼ ${formatCount(down)}</span>`
  );
}

function censorNotice(comment: Row<'comments'>): Html {
  return markup`<p class="censored-notice">
    <strong>Censored</strong> ${moment(comment.censored_at)}: <bdi>${shortText(comment.censor_reason ?? '', 1000)}</bdi>
    ${check("censor's signature", comment.censor_signature_check ?? 'unverifiable')}
  </p>`;
}
