/** Shows a ticket's votes, from the one shard that can hold them. */
import { countOf, formatTime } from '../../../../findings/text.js';
import type { TicketIndex, TicketShard } from '../data-files.js';
import { markup, type Html } from '../html.js';
import { badge, check, empty, errorBadge, moment } from '../parts.js';
import { pageOf, TICKET_INDEX, ticketShardOf } from '../paths.js';
import { answerInput, load } from './load.js';

/** A ticket's id, pasted alone or as part of a block explorer's URL. */
const TICKET = /(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])/g;

function voteItem(index: TicketIndex, ticket: string, vote: TicketShard[string][number]): Html {
  const [proposal, kind, time] = [index.proposals[vote[0]], index.kinds[vote[1]], vote[2]];
  if (!proposal || !kind) throw new Error("The site's ticket files do not belong together");
  const { choice, signer, receipt, eligibility } = kind;
  const isDoubted = [signer, receipt, eligibility].includes('failed');
  const tone = !isDoubted && (choice === 'yes' || choice === 'no') ? choice : '';
  return markup`<li>
    <span class="badge choice ${tone}"><bdi>${choice ?? 'not counted'}</bdi></span>
    <a href="${pageOf(proposal.token)}#vote"><bdi>${proposal.name}</bdi></a>
    <span class="byline"><span>recorded: ${moment(time > 0 ? formatTime(time) : null)}</span> <span>proposal: ${badge(proposal.state)}</span> ${errorBadge(proposal.hasErrors)}</span>
    <div>${check("ticket's signature", signer)} ${check('receipt', receipt)} ${check('eligibility', eligibility)}</div>
    ${
      kind.isAnchored
        ? markup`<pre class="command">politeia-archive prove migrated ${proposal.token} --ticket ${ticket}</pre>`
        : markup`<p class="faint">No confirmed anchor covers this vote, so the archive holds no timestamp to prove it with.</p>`
    }
  </li>`;
}

async function answer(question: string): Promise<Html> {
  if (question === '') return markup``;
  const typed = question.toLowerCase();
  // A wallet or a mail can break an id with spaces. They are removed only if no id is found whole.
  const [ticket, other] =
    typed.match(TICKET) ?? typed.replace(/[\s\p{Cf}]/gu, '').match(TICKET) ?? [];
  if (ticket === undefined || other !== undefined) {
    return empty("Paste one ticket's id: the 64 hex digits of the transaction that bought it.");
  }
  const index = await load<TicketIndex>(TICKET_INDEX);
  const shard = await load<TicketShard>(ticketShardOf(ticket.slice(0, index.digits)));
  const votes = shard[ticket];
  if (!votes) return empty('This site has no vote by this ticket.');
  const items = votes.toSorted((a, b) => a[2] - b[2]).map((vote) => voteItem(index, ticket, vote));
  return markup`<div class="card"><h2>${countOf(votes.length, 'vote')}</h2><ol class="hits">${items}</ol></div>`;
}

answerInput(document.getElementById('question') as HTMLInputElement, answer);
