/** The site's first page. */
import { countOf, formatCount, shortToken } from '../../../findings/text.js';
import type { Row } from '../../../tables/tables.js';
import { mayBeUnfinished, stateOf } from '../../../tables/unfinished.js';
import type { Activity } from './activity.js';
import { dataFolderNotice } from './basis.js';
import type { OutcomesChart } from './chart-data.js';
import type { SiteContext } from './context.js';
import { markup, type Html } from './html.js';
import { integritySummary, verdictPanel, whyLeftOut } from './integrity.js';
import { CHART_SCRIPTS, layout } from './layout.js';
import { chart, empty, nameOf, percent, section, tile, unseenHeading } from './parts.js';
import { pageOf } from './paths.js';
import { proposalTable } from './proposal-table.js';

const MONTH = new Intl.DateTimeFormat('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });

export function overviewPage(
  context: SiteContext,
  proposals: readonly Row<'proposals'>[],
  activity: Activity,
): string {
  const { report } = context;
  const months = [...new Set(activity.span()?.map((seconds) => MONTH.format(seconds * 1000)))];
  return layout(context, {
    title: `Politeia archive: ${report.source.network}`,
    root: '',
    scripts: ['table.js', ...CHART_SCRIPTS],
    sections: { trends: 'Trends', proposals: 'Proposals', integrity: 'Integrity' },
    head: markup`<div class="hero">
      <div>
        <p class="eyebrow">${[report.source.network, months.join(' to ')].filter(Boolean).join(' · ')}</p>
        <h1>Proposals, debates and votes</h1>
        <p class="lede">Politeia's record, read from its git archive.</p>
      </div>
      ${verdictPanel(report)}
    </div>`,
    body: [
      totals(proposals),
      leftOutNotice(context),
      dataFolderNotice(report),
      markup`<section id="trends" class="grid">${unseenHeading('Trends')}
        <div class="card"><h3>Turnout against approval</h3>${outcomes(proposals)}</div>
        <div class="card">${activity.render()}</div>
      </section>`,
      section('proposals', 'Proposals', false, proposalTable(proposals)),
      section(
        'integrity',
        'Integrity',
        'Each check of each item ends as verified, failed or not checked.',
        integritySummary(context),
      ),
    ],
  });
}

function totals(proposals: readonly Row<'proposals'>[]): Html {
  const sum = (of: (row: Row<'proposals'>) => number | boolean | null): number =>
    proposals.reduce((all, row) => all + Number(of(row)), 0);
  const unfinished = sum((p) => stateOf(p) === 'unfinished');
  const uncertain = sum(mayBeUnfinished);
  const turnouts = proposals
    .flatMap((row) => (stateOf(row) === 'unfinished' ? [] : (row.turnout ?? [])))
    .sort((a, b) => a - b);
  const middle = (turnouts.length - 1) / 2;
  const median = ((turnouts[Math.floor(middle)] ?? 0) + (turnouts[Math.ceil(middle)] ?? 0)) / 2;
  return markup`<dl class="tiles">
    ${tile(
      'Proposals',
      proposals.length,
      `in ${countOf(
        sum((p) => p.version_count),
        'version',
      )}`,
    )}
    ${tile(
      'Approved',
      sum((p) => stateOf(p) === 'approved'),
      `of ${formatCount(sum((p) => p.outcome !== null))} put to the vote${unfinished > 0 ? `, ${formatCount(unfinished)} unfinished` : ''}${uncertain > 0 ? `, ${formatCount(uncertain)} perhaps unfinished` : ''}`,
    )}
    ${tile(
      'Votes counted',
      sum((p) => p.total_votes),
      turnouts.length > 0 && markup`median turnout ${percent(median)}`,
    )}
    ${tile(
      'Comments',
      sum((p) => p.comment_count),
      `${formatCount(sum((p) => p.censored_count))} censored`,
    )}
  </dl>`;
}

function leftOutNotice({ report, leftOut }: SiteContext): Html | false {
  const names = new Map(report.proposals.map(({ token, name }) => [token, name]));
  const items = leftOut.map(
    ({ token, reason }) =>
      markup`<li><code>${shortToken(token)}</code> <bdi>${nameOf({ token, name: names.get(token) ?? '' })}</bdi>: ${whyLeftOut({ token, reason }, report, '')}</li>`,
  );
  return (
    items.length > 0 &&
    markup`<details class="alert" id="left-out" ${items.length <= 5 && 'open'}><summary><strong>${countOf(items.length, 'proposal is', 'proposals are')} left out</strong> of the pages, totals and charts.</summary><ul>${items}</ul></details>`
  );
}

function outcomes(proposals: readonly Row<'proposals'>[]): Html {
  const voted = proposals.filter(({ turnout, approval }) => turnout !== null && approval !== null);
  if (voted.length === 0) return empty('No proposal has votes.');
  const common = (values: (number | null)[]): number | null =>
    [...new Set(values)].find(
      (value) => 2 * values.filter((v) => v === value).length > values.length,
    ) ?? null;
  const rounded = (share: number | null): number => Math.floor((share ?? 0) * 10_000 + 1e-9) / 100;
  const data: OutcomesChart = {
    kind: 'outcomes',
    points: voted.map((row) => ({
      x: rounded(row.turnout),
      y: rounded(row.approval),
      name: nameOf(row),
      outcome: stateOf(row),
      href: pageOf(row.token),
    })),
    quorum: common(voted.map((row) => row.quorum_percentage)),
    pass: common(voted.map((row) => row.pass_percentage)),
  };
  return markup`<p class="faint">A mark for each proposal with votes. Click one to open it.</p>
    ${chart(data, `Turnout and approval of ${countOf(voted.length, 'proposal')}; the table below has the numbers.`)}`;
}
