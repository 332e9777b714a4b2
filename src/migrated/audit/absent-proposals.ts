/** The proposals of an archive that its migrated folder does not hold. */
import { countAsAbsent } from '../../archive/verification/absence.js';
import { ledgerFor, type Run } from '../../archive/verification/run.js';
import { Ledger } from '../../findings/ledger.js';
import type { StoredReport } from '../../findings/report.js';
import { pinsHistory } from '../../verdict/pins.js';
import type { Manifest } from '../format/manifest.js';
import * as Names from '../format/names.js';

/**
 * Checks the manifest's left-out proposals against the commit. One that the commit lacks can only
 * have been a stray folder, which the run that wrote the migration reported.
 */
export function checkLeftOut(
  ledger: Ledger,
  manifest: Manifest,
  stored: StoredReport,
  run: Run,
): void {
  const timeline = run.copy.history?.timeline;
  for (const { token, reason, unpublished } of manifest.leftOut) {
    // Calling a proposal unpublished would hide its absence.
    if (!timeline || (timeline.atHead(token) && !unpublished)) continue;
    const wasStray = reason === 'notSelected' || stored.proposals.some((p) => p.token === token);
    if (wasStray && !timeline.atHead(token) && !pinsHistory(run.pins)) continue;
    const message = `it leaves out ${token}, which is ${timeline.atHead(token) ? 'a published' : 'no'} proposal of its commit`;
    ledger.report('output.modified', { path: Names.MANIFEST }, message);
  }
}

/** A ledger for each left-out proposal, with what a partial clone that lacked it would report. */
export function accountForAbsent(leftOut: Manifest['leftOut'], run: Run): Ledger[] {
  return leftOut.map(({ token }) => {
    const ledger = ledgerFor(run, token);
    countAsAbsent(ledger, token, 'it was not checked: the migration leaves it out');
    if (pinsHistory(run.pins)) {
      const message =
        'the migration leaves it out, so it cannot be held against the expected commit; migrate the whole archive, or select with verify --token';
      ledger.report('history.unpinned', { path: token }, message);
    }
    return ledger;
  });
}
