/** A timestamp's transaction is in a block of the chain, and was not dated before that block. */
import { blockName, inclusionProblem, type Header } from '../../decred/block.js';
import type { FindingCode } from '../../findings/catalogue.js';
import type { Reason, Verdict } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import type { Ledger, PlaceWithValues } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { formatTime } from '../../findings/text.js';
import type { BlockFacts } from '../../git/anchors.js';
import type { Chain } from './chain.js';

export interface BlockClaim extends Place {
  check: 'anchorBlock' | 'renewalBlock';
  transaction: string;
  /** The block's time as dcrtime stated it, where the input has that. */
  chainTime: number | undefined;
  /** Whether the transaction carries the root. Without that, its block dates nothing. */
  carriesRoot: Verdict;
}

export interface BlockResult {
  verdict: Verdict;
  block?: BlockFacts | undefined;
}

/**
 * dcrtime stored the time in the header, at first after one confirmation. A transaction that was
 * then mined again, as after a reorganization, is in a block of a slightly later time.
 */
const REMINED_WITHIN = 2 * 3600;

export interface DatedClaim extends Place {
  txid: string;
  merkleroot: string;
  chainTime?: number | undefined;
}

/** `roots` are those that the transaction carries, or the reason why it is not at hand. */
export function checkOnChain(
  ledger: Ledger,
  kind: 'anchor' | 'renewal',
  { txid, merkleroot, chainTime, ...place }: DatedClaim,
  roots: readonly string[] | Reason,
  chain: Chain | Reason,
): BlockResult & { carriesRoot: Verdict } {
  const message = `transaction ${txid} does not carry the root ${merkleroot}`;
  const failure = { code: 'anchor.transaction', ...place, message } as const;
  const carriesRoot =
    typeof roots === 'string'
      ? ledger.unverifiable(`${kind}Transaction`, roots)
      : ledger.judge(`${kind}Transaction`, roots.includes(merkleroot), failure);
  const claim = { transaction: txid, chainTime, carriesRoot, ...place };
  return { carriesRoot, ...checkBlock(ledger, chain, { check: `${kind}Block`, ...claim }) };
}

export function checkBlock(ledger: Ledger, chain: Chain | Reason, claim: BlockClaim): BlockResult {
  const { check, transaction, chainTime, carriesRoot, path, line } = claim;
  if (carriesRoot === 'failed') return { verdict: ledger.failed(check) };
  if (typeof chain === 'string') return { verdict: ledger.unverifiable(check, chain) };
  const inclusion = chain.inclusions.get(transaction);
  if (!inclusion || carriesRoot !== 'verified')
    return { verdict: ledger.unverifiable(check, 'noBlocks') };

  const { header } = inclusion;
  const { height, hash, time } = header;
  const where = `transaction ${transaction} in ${blockName(header)}`;
  const spot = { path, line, values: { block: hash } };
  const fail = (code: FindingCode, message: string, at: PlaceWithValues = spot): BlockResult => ({
    verdict: ledger.failed(check, { code, ...at, message }),
  });
  const problem = inclusionProblem(transaction, inclusion) ?? sideChainProblem(chain, header);
  if (problem) return fail('evidence.block', `${where}: ${problem}`);
  if (chainTime !== undefined && chainTime !== time) {
    const basis = chain.isTrusted(header) ? '' : ', in a header that no checkpoint vouches for';
    const message = `it is dated ${formatTime(chainTime)}, but ${blockName(header)} is of ${formatTime(time)}${basis}`;
    // A baseline's fingerprint holds no bytes of a renewal, so only this value ties it to the date.
    const dated = { ...spot, values: { ...spot.values, dated: formatTime(chainTime) } };
    if (chainTime < time - REMINED_WITHIN) return fail('anchor.backdated', message, dated);
    ledger.report('anchor.chainTime', dated, message);
  }
  const block = { height, hash, time };
  if (chain.isTrusted(header)) return { verdict: ledger.verified(check), block };
  const message = `no headers link ${blockName(header)} to a checkpoint; compare it with a node or an explorer`;
  ledger.report('evidence.unlinked', spot, message);
  return { verdict: ledger.unverifiable(check, 'unlinked'), block };
}

export function sideChainProblem(chain: Chain, { height, hash }: Header): string | undefined {
  const trusted = chain.trustedHashAt(height) ?? hash;
  return trusted === hash
    ? undefined
    : `that block is of a side chain; the chain has ${trusted} there`;
}

/** A summary's line about the block, if a block was found. */
export function blockStatement({ verdict, block }: BlockResult): Statement[] {
  if (!block) return [];
  const [name, time] = [`${block.height}, ${block.hash}`, formatTime(block.time)];
  return verdict === 'verified'
    ? [statement('Block', `${name}, attests existence as of ${time}`)]
    : [
        statement(
          'Block',
          `${name}, of ${time} (no checkpoint vouches for it; compare it with the chain)`,
        ),
      ];
}
