/** The two things in a migrated record that prove themselves: timestamps and the censorship record. */
import * as z from 'zod';
import { verifySignedText } from '../../crypto/engine.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { decodeFile } from '../../io/shape.js';
import type { TimestampResult } from '../../tstore/timestamps/verify.js';
import type { Pins } from '../../verdict/pins.js';
import type { Manifest } from '../format/manifest.js';
import { MANIFEST } from '../format/names.js';
import type { RenderSettings } from '../format/proposal-files.js';
import { readStored } from '../read/read-manifest.js';

export function countTimestamps(ledger: Ledger, results: TimestampResult[], path: string): void {
  for (const result of results) {
    if (result.state === 'anchored') ledger.verified('timestamp');
    else if (result.state === 'unanchored') ledger.unverifiable('timestamp', 'notAnchored');
    else ledger.failed('timestamp', { code: 'timestamp.invalid', path, message: result.problem });
  }
}

const signedRecord = z.object({
  record: z.object({ censorshiprecord: z.object({ signature: z.string() }) }),
});

/**
 * A stand-in for the signer. The audit has no private key, so `sign` reads each signature from the
 * stored file and verifies it.
 */
export function censorshipChecker(
  folder: string,
  { identityKey: publicKey }: Manifest,
  { engine, serverKey, identity: pinned }: Pins,
  ledger: Ledger,
): RenderSettings['identity'] {
  if (pinned && pinned !== publicKey) {
    const message = `its records are signed by ${publicKey ?? 'no key'}, not by the identity ${pinned}`;
    ledger.report('output.keyMismatch', { path: MANIFEST }, message);
  }
  if (!publicKey) return undefined;
  const sign = (message: string, path: string): string => {
    const file = attempt(() =>
      readStored(folder, path, (bytes) => decodeFile(signedRecord, bytes)),
    );
    const signature = file instanceof FormatError ? '' : file.record.censorshiprecord.signature;
    if (!verifySignedText(engine, { publicKey, signature }, message)) {
      const cause = 'the censorship record is not signed by the key that the manifest names';
      ledger.failed('censorshipRecord', { code: 'censorship.signature', path, message: cause });
    } else if (publicKey === (pinned ?? serverKey)) ledger.verified('censorshipRecord');
    else ledger.unverifiable('censorshipRecord', 'unpinnedIdentity');
    return signature.toLowerCase();
  };
  return { publicKey, sign };
}
