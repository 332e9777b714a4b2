/** Tells when the fault lies with the network or the key that was pinned, and not with the input. */
import { NETWORKS, type Network } from '../decred/networks.js';
import type { CheckCounts } from '../findings/checks.js';
import { withoutMatches, type Finding } from '../findings/finding.js';
import { Ledger } from '../findings/ledger.js';
import { countOf } from '../findings/text.js';
import { roleOf } from '../legacy/layout.js';
import type { ArchiveFacts } from './examination.js';
import type { Pins } from './pins.js';

const ALL_NETWORKS = Object.values(NETWORKS);

/** When no receipt at all verifies, the key is the likely fault, and one error stands for them all. */
export function collapseReceiptErrors(
  findings: Finding[],
  receipts: CheckCounts | undefined,
  { serverKey, network }: Pins,
): Finding[] {
  const others = findings.filter(({ code }) => code !== 'receipt.invalid');
  if (!receipts || receipts.verified > 0 || receipts.failed === 0) return findings;
  if (others.length === findings.length) return findings;
  const ledger = new Ledger();
  const message = `none of ${countOf(receipts.failed, 'receipt')} verifies under the key ${serverKey ?? 'that the file names'}; if this is not ${network.name}'s data, or another server's, pass --network or --server-key`;
  ledger.report('receipt.wrongKey', {}, message);
  return [...withoutMatches(others, ledger.findings()), ...ledger.findings()];
}

/**
 * Advice for a user who seems to have pinned the wrong network or key. Each sign of that must hold
 * for the whole archive, so one damaged file gives no advice.
 */
export function wrongTrustIn(
  archive: ArchiveFacts,
  findings: readonly Finding[],
  receipts: CheckCounts | undefined,
  { network, serverKey }: Pins,
): string | undefined {
  const { verified = 0, failed = 0 } = receipts ?? {};
  const isNetworksKey = serverKey === network.serverKey;
  // A receipt under the network's own key settles the network. The signs below are unsigned data.
  if (verified > 0 && isNetworksKey) return undefined;

  const byFolder = networksByJournals(archive, findings);
  if (byFolder.length > 0) {
    return `the archive's journals are not where ${network.name} keeps them; ${adviseNetwork(byFolder)}`;
  }
  const byHeight = networksByVotes(archive, network);
  if (byHeight.length > 0) {
    return `the archive's votes do not end as ${network.name}'s do; ${adviseNetwork(byHeight)}`;
  }
  if (failed < 2 || !findings.some(({ code }) => code === 'receipt.wrongKey')) return undefined;
  const none = `none of ${countOf(failed, 'receipt')} verifies under`;
  if (isNetworksKey) {
    return `${none} ${network.name}'s key; if the archive is from elsewhere, pass --network or --server-key`;
  }
  return network.serverKey
    ? `${none} --server-key; leave it out for ${network.name}'s archive, or pass --network`
    : `${none} --server-key; give the key that the old server had, or none`;
}

function adviseNetwork(networks: Network[]): string {
  const [likeliest, ...others] = networks.map(({ name }) => name);
  return `pass --network ${likeliest}${others.length > 0 ? ` (or ${others.join(' or ')})` : ''}`;
}

/** The networks whose plugin folder holds every journal, if no journal was read. */
function networksByJournals({ counts }: ArchiveFacts, findings: readonly Finding[]): Network[] {
  if (counts.comments + counts.likes + counts.ballotLines > 0) return [];
  const folders = findings.flatMap(({ code, path = '' }) => {
    const role = roleOf(path);
    return code === 'network.mismatch' && role.kind === 'journal' ? role.plugin : [];
  });
  if (folders.length === 0) return [];
  return ALL_NETWORKS.filter(({ pluginFolder }) =>
    folders.every((found) => found === pluginFolder),
  );
}

/** The other networks whose ticket maturity explains the end height of every vote. */
function networksByVotes({ impliedMaturities }: ArchiveFacts, pinned: Network): Network[] {
  if (impliedMaturities.length === 0 || pinned.ticketMaturity === undefined) return [];
  return ALL_NETWORKS.filter(
    ({ ticketMaturity = NaN }) =>
      ticketMaturity !== pinned.ticketMaturity &&
      impliedMaturities.every((implied) => implied === ticketMaturity),
  );
}
