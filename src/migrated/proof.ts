/** Saves a proof, and tells its reader what to look up to tie it to the chain. */
import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { blockStatement, type BlockResult } from '../checks/chain/block.js';
import { parseTransaction } from '../decred/transaction.js';
import { RunError } from '../findings/errors.js';
import { prettyJson } from '../findings/report.js';
import { statement, type Statement } from '../findings/statement.js';
import { formatTime } from '../findings/text.js';
import { fixedFile } from '../io/output-file.js';
import { replaceFile } from '../io/output/files.js';
import { refuseInside } from '../io/output/paths.js';
import { TRILLIAN_PROOF } from '../tstore/timestamps/trillian-proof.js';
import { PROOF_KIND, type ProofFile } from './format/proof-file.js';
import { hasKind } from './read/read-manifest.js';

export function isRenewed({ timestamp }: ProofFile): boolean {
  return timestamp.proofs[0]?.type === TRILLIAN_PROOF;
}

export function chainStatements(proof: ProofFile, dated?: BlockResult): Statement[] {
  const { timestamp, chaintimestamp } = proof;
  const source = isRenewed(proof)
    ? 'dcrtime reported it for the renewal'
    : 'the archive records it';
  return [
    statement('Transaction', timestamp.txid),
    ...(dated?.block
      ? blockStatement(dated)
      : [
          statement(
            'Chain time',
            `${formatTime(chaintimestamp)} (as ${source}; compare it with the block's)`,
          ),
        ]),
    statement('OP_RETURN', `${timestamp.merkleroot} (the root to find in that transaction)`),
  ];
}

/** What the proof will not show, for want of evidence. Undefined if it lacks nothing. */
export function missingEvidence({
  subject,
  transactions,
  timestamp,
  block,
}: ProofFile): string | undefined {
  const ids = transactions.map((hex) => parseTransaction(Buffer.from(hex, 'hex')).id);
  const gaps = [
    subject.type === 'vote' && !ids.includes(subject.ticket) && 'who signed the vote',
    !(block && ids.includes(timestamp.txid)) && `by when the ${subject.type} existed`,
  ];
  return gaps.filter(Boolean).join(', or ') || undefined;
}

/** Replaces an earlier proof, and no other file. */
export async function saveProof(path: string, proof: ProofFile, migrated: string): Promise<void> {
  refuseInside(migrated, path);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (
    existing?.isFile() &&
    existing.size > 0 &&
    !hasKind(dirname(path), basename(path), PROOF_KIND)
  ) {
    throw new RunError('output', `${path} exists and is not a proof; name another file`);
  }
  await replaceFile(path, fixedFile('', prettyJson(proof)));
}
