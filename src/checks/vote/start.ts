/** The start of a vote: its signature, and that it stands on an authorization and a snapshot. */
import type { Verdict } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import type { Ledger } from '../../findings/ledger.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { Proposal, Version, VoteStart } from '../../legacy/model.js';
import { isCms } from '../../legacy/record-kinds.js';
import { voteStartText } from '../../legacy/signed-texts.js';
import { checkSignature, type Context } from '../context.js';
import { heightsOf } from './heights.js';

/** Checks the vote start in each version, and returns the verdict on the newest one's signature. */
export function checkVoteStarts(context: Context, proposal: Proposal): Verdict | undefined {
  let verdict: Verdict | undefined;
  for (const version of proposal.versions) {
    if (version.voteStart) {
      verdict = checkStartSignature(context, version, version.voteStart);
      checkVersion(context, version, version.voteStart, proposal);
      checkPreconditions(context, version, version.voteStart);
    } else if (version.streams.has(STREAM.voteStart)) {
      context.ledger.failed('voteStart');
    } else if (version.streams.has(STREAM.snapshot) || (version.ballot && !isCms(proposal.kind))) {
      const message = 'the version has a snapshot or a ballot, but not the file that starts a vote';
      context.ledger.report('voteStart.missing', { path: startPlace(version).path }, message);
    }
  }
  return verdict;
}

function startPlace({ folder }: Version): { path: string; line: number } {
  return { path: streamPath(folder, STREAM.voteStart), line: 1 };
}

export function noteUnsignedParameters(ledger: Ledger, place: Place): void {
  const message = 'only the token is signed, not the options, the quorum or the pass percentage';
  ledger.report('voteStart.unsignedParameters', place, message);
}

function checkStartSignature(context: Context, version: Version, start: VoteStart): Verdict {
  if (start.structVersion === 1) noteUnsignedParameters(context.ledger, startPlace(version));
  return checkSignature(context, {
    check: 'voteStart',
    code: 'voteStart.signature',
    subject: 'the vote start',
    entry: start,
    messages: [voteStartText(start)],
    ...startPlace(version),
  });
}

function checkVersion(
  { ledger }: Context,
  version: Version,
  { proposalVersion = version.number }: VoteStart,
  proposal: Proposal,
): void {
  const report = (message: string): void =>
    ledger.report('voteStart.version', startPlace(version), message);
  if (proposalVersion !== version.number) {
    report(`it starts a vote on version ${proposalVersion}, but lies in version ${version.number}`);
  } else if (version !== proposal.versions.at(-1)) {
    report('a later version follows the one that was put to the vote');
  }
}

function checkPreconditions(
  { ledger, network }: Context,
  version: Version,
  start: VoteStart,
): void {
  const { folder, authorization, snapshot, streams } = version;
  if (authorization?.action === 'revoke' || !streams.has(STREAM.authorization)) {
    const cause = authorization ? 'its authorization is revoked' : 'it has no authorization';
    ledger.report('authorization.missing', startPlace(version), `a vote was started, but ${cause}`);
  }
  if (start.type === 'runoff' && !version.metadata?.linkTo) {
    ledger.report(
      'link.unresolved',
      startPlace(version),
      'it starts a runoff, but links to no RFP',
    );
  }

  const path = streamPath(folder, STREAM.snapshot);
  if (!streams.has(STREAM.snapshot)) {
    ledger.report('file.missing', { path }, 'a started vote needs this list of eligible tickets');
  }
  if (!snapshot) return;
  const { dueEnd } = heightsOf(network, start, snapshot);
  if (snapshot.endHeight !== dueEnd) {
    const message = `the vote ends at block ${snapshot.endHeight}; on ${network.name} its start and duration give ${dueEnd}`;
    ledger.report('snapshot.endHeight', { path, line: 1 }, message);
  }
}
