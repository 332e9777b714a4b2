/** Status changes: signed by their admin, copied faithfully, and in line with the record's status. */
import { isDeepStrictEqual } from 'node:util';
import type { Verdict } from '../../findings/checks.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { Proposal, StatusChange, Version } from '../../legacy/model.js';
import { isCms } from '../../legacy/record-kinds.js';
import { statusChangeText } from '../../legacy/signed-texts.js';
import { checkSignature, type Context } from '../context.js';
import { recordPlace } from './content.js';

export interface CheckedStatusChange extends StatusChange {
  /** The version that was the latest when the change was made. */
  version: number;
  verdict: Verdict;
}

/** Checks and returns each status change once, although every later version repeats it. */
export function checkStatusChanges(context: Context, proposal: Proposal): CheckedStatusChange[] {
  const checked: CheckedStatusChange[] = [];
  let inherited: StatusChange[] = [];
  for (const version of proposal.versions) {
    checkStatus(context, version, version === proposal.versions.at(-1));
    const changes = version.statusChanges;
    if (!changes) continue;
    const place = { path: streamPath(version.folder, STREAM.statusChanges), line: 1 };
    const repeatsEarlier = isDeepStrictEqual(changes.slice(0, inherited.length), inherited);
    if (!repeatsEarlier) {
      const message = 'it does not begin with the status changes of the version before';
      context.ledger.report('statusChange.diverged', place, message);
    }
    changes.forEach((change, i) => {
      if (isDeepStrictEqual(change, inherited[i])) return;
      // The CMS published each record by itself, with no admin and so no signature.
      const isAutomatic =
        isCms(proposal.kind) && change.publicKey === '' && change.signature === '';
      const signature = isAutomatic ? undefined : change.signature;
      const verdict = checkStatusChange(context, { ...change, signature }, i + 1, place);
      checked[i] = { ...change, version: version.number, verdict };
    });
    inherited = changes;
  }
  return checked;
}

function checkStatusChange(
  context: Context,
  change: StatusChange,
  ordinal: number,
  place: { path: string; line: number },
): Verdict {
  const { publicKey, signature, statusNumber, reason } = change;
  if (signature === undefined) return context.ledger.unverifiable('statusChange', 'unsigned');
  return checkSignature(context, {
    check: 'statusChange',
    code: 'statusChange.signature',
    subject: `status change ${ordinal}`,
    entry: { publicKey, signature },
    messages: [statusChangeText(context.token, statusNumber, reason)],
    ...place,
    values: { ordinal },
  });
}

function checkStatus({ ledger }: Context, version: Version, isLatest: boolean): void {
  const { record, statusChanges = [] } = version;
  const unreadable = version.streams.has(STREAM.statusChanges) && !version.statusChanges;
  if (!record || unreadable) return;
  const mismatch = (message: string): void =>
    ledger.report('status.mismatch', recordPlace(version), message);

  const last = statusChanges.at(-1)?.status;
  if (record.status !== (last ?? 'unreviewed')) {
    const cause = last ? `the last status change made it ${last}` : 'it has no status change';
    mismatch(`the record is ${record.status}, but ${cause}`);
  } else if (record.status === 'archived' && !isLatest) {
    mismatch('the record is archived, but a later version follows it');
  } else if (last === 'archived' && !statusChanges.some(({ status }) => status === 'public')) {
    mismatch('the record is archived, but no status change published it');
  }
}
