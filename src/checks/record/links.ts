/** A submission's link leads to an RFP. */
import type { Ledger } from '../../findings/ledger.js';
import { quote } from '../../findings/text.js';
import { METADATA_FILE } from '../../legacy/layout.js';

export interface Link {
  versionFolder: string;
  target: string;
}

/** `unknown`: this copy holds only a part of the archive, and the target may be in the rest. */
export type LinkTarget = 'rfp' | 'proposal' | 'absent' | 'unknown';

export function checkLink(ledger: Ledger, link: Link, found: LinkTarget): void {
  if (found === 'rfp') return;
  const place = { path: `${link.versionFolder}/payload/${METADATA_FILE}`, line: 1 };
  const linksTo = `it links to ${quote(link.target)}, which`;
  if (found === 'unknown') {
    ledger.report('copy.partial', place, `${linksTo} is not in this copy, so that was not checked`);
  } else {
    const cause =
      found === 'absent' ? 'is not in the archive' : 'this copy does not show to be an RFP';
    ledger.report('link.unresolved', place, `${linksTo} ${cause}`);
  }
}
