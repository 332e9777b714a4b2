/** Who signed what in one proposal, kept for the checks that span the archive. */
import { doubtReusedSignatures, meaningOf, type SignatureUse } from '../../checks/reuse.js';
import type { CheckName, Verdict } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import type { Ledger } from '../../findings/ledger.js';
import { copyString } from '../../io/json.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import { votedVersion } from '../../legacy/proposal.js';
import type { ReadProposal } from '../input/read-proposal.js';
import type { RecordVerdicts } from './check-record.js';

export interface Signers {
  uses: SignatureUse[];
  /** In lower case: the keys that changed a status or started a vote. */
  adminKeys: string[];
  censors: { publicKey: string; use: SignatureUse }[];
}

export function signersOf(
  ledger: Ledger,
  { proposal, authorizations }: ReadProposal,
  verdicts: RecordVerdicts,
): Signers {
  const uses: SignatureUse[] = [];
  const add = (signature = '', meaning: string, place: Place, overturn: () => void): void =>
    void uses.push({ ledger, place, signature: copyString(signature), meaning, overturn });
  const stream = (version: number, id: number): Place => ({
    path: streamPath(`${proposal.token}/${version}`, id),
    line: 1,
  });

  proposal.versions.forEach(({ number, general }, i) => {
    const own = verdicts.versions[i];
    if (own?.author !== 'verified') return;
    const place = stream(number, proposal.kind.authorStream);
    add(general?.signature, 'a proposal', place, makeOverturn(ledger, 'author', own, 'author'));
  });
  for (const change of verdicts.statusChanges) {
    if (change.verdict !== 'verified') continue;
    const place = stream(change.version, STREAM.statusChanges);
    add(
      change.signature,
      'a status change',
      place,
      makeOverturn(ledger, 'statusChange', change, 'verdict'),
    );
  }
  const voted = votedVersion(proposal);
  if (voted && verdicts.voteStart === 'verified') {
    const place = stream(voted.number, STREAM.voteStart);
    add(
      voted.voteStart?.signature,
      'a vote start',
      place,
      makeOverturn(ledger, 'voteStart', verdicts, 'voteStart'),
    );
  }
  authorizations.forEach(({ signature, version }, i) => {
    const own = verdicts.authorizations[i];
    if (own?.signature !== 'verified') return;
    const place = stream(version, STREAM.authorization);
    add(
      signature,
      'an authorization',
      place,
      makeOverturn(ledger, 'authorization', own, 'signature'),
    );
  });
  const censors: Signers['censors'] = [];
  proposal.discussion.forEach((entry, i) => {
    const own = verdicts.discussion[i];
    if (own?.signature !== 'verified') return;
    const place = { path: proposal.comments?.path, line: entry.line };
    add(
      entry.signature,
      meaningOf(entry),
      place,
      makeOverturn(ledger, entry.kind, own, 'signature'),
    );
    if (entry.kind !== 'censor') return;
    censors.push({ publicKey: keyOf(entry), use: uses.at(-1) as SignatureUse });
  });
  const acts = [...verdicts.statusChanges, ...(voted?.voteStart ? [voted.voteStart] : [])];
  return { uses, adminKeys: acts.map(keyOf), censors };
}

function keyOf({ publicKey }: { publicKey: string }): string {
  return copyString(publicKey.toLowerCase());
}

/** A closure made inside `signersOf` would keep the whole proposal in memory, so it is made here. */
function makeOverturn<Key extends string>(
  ledger: Ledger,
  check: CheckName,
  verdicts: Record<Key, Verdict | undefined> & { receipt?: Verdict },
  key: Key,
): () => void {
  const own: Record<Key, Verdict | undefined> = verdicts;
  return () => {
    own[key] = ledger.overturn(check, 'verified');
    verdicts.receipt &&= ledger.overturn('receipt', verdicts.receipt);
  };
}

export function checkSignersAcross(checked: readonly { ledger: Ledger; signers: Signers }[]): void {
  const admins = new Set(checked.flatMap(({ signers }) => signers.adminKeys));
  for (const { ledger, signers } of checked) {
    for (const { publicKey, use } of signers.censors) {
      if (admins.has(publicKey)) continue;
      // If this signature also fits a like or a reply, history cannot excuse it: the key is no
      // admin's.
      use.isImpossible = true;
      const message = `the censor's key ${publicKey} changed no status and started no vote in the proposals that were read`;
      ledger.report('censor.unknownAdmin', use.place, message);
    }
  }
  doubtReusedSignatures(checked.flatMap(({ signers }) => signers.uses));
}
