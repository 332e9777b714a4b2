/** A bundle of timestamps. Offline, each is proven up to a transaction id and a root. */
import { attempt } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { countOf } from '../../../findings/text.js';
import { parseJson } from '../../../io/json.js';
import { matchesBundlePosition, type PlacedTimestamp } from '../../../tstore/timestamps/bundles.js';
import { verifyTimestamp } from '../../../tstore/timestamps/verify.js';
import type { FileContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { fieldsOf, checkSameProposal } from './context.js';
import { checkDates } from './dates.js';

export function checkTimestampBundle(
  context: FileContext,
  entries: PlacedTimestamp[],
): Statement[] {
  const { ledger, place } = context;
  const tokens: string[] = [];
  const proven: PlacedTimestamp['timestamp'][] = [];
  let restsOnGit = false;
  for (const entry of entries) {
    const { label, timestamp } = entry;
    const fail = (cause: string): void =>
      void ledger.failed('timestamp', {
        code: 'timestamp.invalid',
        ...place,
        message: `${label}: ${cause}`,
      });
    const result = verifyTimestamp(timestamp);
    noteRead(context, timestamp.data, ...timestamp.proofs.map(({ extradata }) => extradata));
    if (result.state === 'invalid') fail(result.problem);
    else if (!matchesBundlePosition(entry)) fail('its data is that of something else');
    else if (result.state === 'unanchored') ledger.unverifiable('timestamp', 'notAnchored');
    else {
      ledger.verified('timestamp');
      proven.push(timestamp);
      restsOnGit ||= result.git !== undefined;
      const token = result.git?.path.split('/')[0] ?? tokenIn(timestamp.data);
      if (token !== undefined) tokens.push(token);
    }
  }
  const erased = proven.filter(({ data }) => data === '').length;
  return [
    ...(tokens.length > 0 || entries.length === 0 ? [checkSameProposal(context, tokens)] : []),
    ...checkDates(context, proven),
    ...(erased > 0
      ? [
          statement(
            'Erased',
            `${countOf(erased, 'timestamp')} without data, of which only the digest is dated`,
          ),
        ]
      : []),
    ...(restsOnGit ? [statement('Commit', 'the git proofs in it rest on SHA-1')] : []),
    statement(
      'Server key',
      'none is trusted or needed: timestamps date data, and its signatures are not checked here',
    ),
  ];
}

function tokenIn(data: string): string | undefined {
  const fields = fieldsOf(attempt(() => parseJson(data)));
  const token = fields.token ?? fieldsOf(fields.params).token;
  return typeof token === 'string' ? token : undefined;
}
