/** Tells from a report that the fault is the network or the key that was pinned, not the archive. */
import { NETWORKS, type Network } from '../../decred/networks.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { FalseStart } from '../../io/output/output-folder.js';

/** Nothing was written. The report is that of the verification which showed it. */
export class WrongTrust extends FalseStart {
  constructor(
    readonly report: Report,
    cause: string,
  ) {
    super('usage', `nothing was written: ${cause}`);
  }
}

type Facts = Pick<Report, 'source' | 'counts' | 'findings' | 'proposals'> & {
  checks: Partial<Report['checks']>;
};

const ALL = Object.values(NETWORKS);

/** The cause and the cure. Each sign must hold for the whole archive, so one damaged file gives none. */
export function wrongTrustIn(report: Facts): string | undefined {
  const pinned = ALL.find(({ name }) => name === report.source.network);
  const { verified = 0, failed = 0 } = report.checks.receipt ?? {};
  // The network's own key has spoken, against signs that nobody signed.
  if (!pinned || (verified > 0 && report.source.serverKey === pinned.serverKey)) return undefined;

  const byFolder = networksByJournals(report);
  if (byFolder.length > 0) {
    return `the archive's journals are not where ${pinned.name} keeps them; ${pass(byFolder)}`;
  }
  const byHeight = networksByVotes(report, pinned);
  if (byHeight.length > 0) {
    return `the archive's votes do not end as ${pinned.name}'s do; ${pass(byHeight)}`;
  }
  if (failed < 2 || !report.findings.some(({ code }) => code === 'receipt.wrongKey'))
    return undefined;
  const none = `none of ${countOf(failed, 'receipt')} verifies under`;
  if (report.source.serverKey === pinned.serverKey) {
    return `${none} ${pinned.name}'s key; if the archive is from elsewhere, pass --network or --server-key`;
  }
  return pinned.serverKey
    ? `${none} --server-key; leave it out for ${pinned.name}'s archive, or pass --network`
    : `${none} --server-key; give the key that the old server had, or none`;
}

function pass(networks: Network[]): string {
  const [likeliest, ...others] = networks.map(({ name }) => name);
  return `pass --network ${likeliest}${others.length > 0 ? ` (or ${others.join(' or ')})` : ''}`;
}

/** No journal was read, and all lie in one other plugin's folder. */
function networksByJournals({ counts, findings }: Facts): Network[] {
  if (counts.comments + counts.likes + counts.ballotLines > 0) return [];
  const folders = findings
    .filter(({ code, path }) => code === 'network.mismatch' && path !== undefined)
    .flatMap(({ path = '' }) => /\/plugins\/([^/]+)\//.exec(path)?.[1] ?? []);
  if (folders.length === 0) return [];
  return ALL.filter(({ pluginFolder }) => folders.every((folder) => folder === pluginFolder));
}

/** Every vote is off by just what another network's ticket maturity would explain. */
function networksByVotes({ proposals, findings }: Facts, pinned: Network): Network[] {
  const excess = new Map<string | undefined, number>();
  for (const { code, token, message } of findings) {
    const [, found, due] =
      (code === 'snapshot.endHeight' && /block (\d+);.* (\d+)$/.exec(message)) || [];
    if (found) excess.set(token, Number(found) - Number(due));
  }
  const voted = proposals.filter(({ vote }) => vote);
  if (voted.length === 0) return [];
  return ALL.filter(({ ticketMaturity = NaN }) =>
    voted.every(
      ({ token }) => excess.get(token) === ticketMaturity - (pinned.ticketMaturity ?? NaN),
    ),
  );
}
