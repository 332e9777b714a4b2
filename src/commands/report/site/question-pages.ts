/** The two pages that answer what a visitor types: the search, and a ticket's votes. */
import { countOf } from '../../../findings/text.js';
import type { SiteContext } from './context.js';
import { checkExplanations } from './explanations.js';
import { markup, type Html } from './html.js';
import { layout, plainHeading } from './layout.js';
import { FRONT_PAGE } from './paths.js';

function question(label: string): Html {
  return markup`<div class="card controls question">
      <input type="search" id="question" placeholder="${label}" aria-label="${label}" autocomplete="off" spellcheck="false">
    </div>
    <noscript><p class="alert">This page needs JavaScript.</p></noscript>
    <div id="answer" aria-live="polite"></div>`;
}

/** Warns that the site lacks some proposals, so that an empty answer is not taken for proof. */
function missingProposalsNotice({ leftOut, isSelection }: SiteContext): Html {
  return markup`${isSelection && markup`<p class="faint">This site holds only a selection of the archive's proposals.</p>`}
    ${leftOut.length > 0 && markup`<p class="alert">This page knows nothing of the <a href="${FRONT_PAGE}#left-out">${countOf(leftOut.length, 'proposal that is', 'proposals that are')} left out</a>.</p>`}`;
}

export function searchPage(context: SiteContext): string {
  return layout(context, {
    title: 'Search · Politeia archive',
    root: '',
    scripts: ['search.js'],
    head: plainHeading(
      'Search',
      'The texts of the proposals, their earlier wordings, and the comments.',
    ),
    body: [question('Words, or the beginnings of words'), missingProposalsNotice(context)],
  });
}

export function ticketsPage(context: SiteContext): string {
  const { network } = context.report.source;
  const onNetwork = network !== 'mainnet' && ` --network ${network}`;
  return layout(context, {
    title: 'How did my ticket vote? · Politeia archive',
    root: '',
    scripts: ['tickets.js'],
    head: plainHeading(
      'How did my ticket vote?',
      "Paste a ticket's id to see its votes on the proposals here.",
    ),
    body: [
      question("A ticket's transaction id"),
      missingProposalsNotice(context),
      markup`<div class="grid">
        <div class="card"><h2>What was checked</h2>${checkExplanations(['voteSigner', 'receipt', 'eligibility'])}<p class="faint">The checks were made when the site was written; your browser repeats none. Where the ticket's signature is not checked, the choice is the archive's word. A vote's time is that of the commit that recorded it, if one did. Of a ticket that voted twice, the first vote counts and is shown.</p></div>
        <div class="card"><h2>Prove it yourself</h2>
          <p>You need not trust this site. Install politeia-archive and migrate a clone of the archive, once:</p>
          <pre class="command">politeia-archive migrate ARCHIVE${onNetwork} --out migrated</pre>
          <p>The command beside a vote then prints a proof of it. Saved in a file, anyone can check it offline:</p>
          <pre class="command">politeia-archive check proof.json${onNetwork}</pre>
        </div>
      </div>`,
    ],
  });
}
