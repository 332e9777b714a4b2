/** Parsed proposals for the unit tests of a record's checks. */
import { NETWORKS } from '../../../src/decred/networks.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { parseProposal } from '../../../src/legacy/proposal.js';
import { archiveFile } from '../../../src/legacy/repair.js';
import { TOKEN } from '../signing.js';

export type Files = Record<string, string | Buffer | undefined>;

/** Takes files by their path under the token. */
export function proposalOf(files: Files) {
  const present = Object.entries(files).flatMap(([path, content]) =>
    content === undefined ? [] : archiveFile(`${TOKEN}/${path}`, Buffer.from(content)),
  );
  return parseProposal(TOKEN, present, NETWORKS.simnet, new Ledger());
}

export function recordFile({ merkle = '0'.repeat(64), status = 2, token = TOKEN } = {}): string {
  return JSON.stringify({ version: 1, iteration: 1, status, merkle, timestamp: 1, token });
}
