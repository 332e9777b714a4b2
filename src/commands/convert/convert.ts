/** Verifies an archive and writes the files that `legacypoliteia import` reads. */
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { renderCastVotes, type CastVotes } from '../../archive/verification/cast-votes.js';
import {
  loadEach,
  refuseUnpublished,
  selectForOutput,
  type LeftOut,
  type ReadOptions,
} from '../../archive/verification/selection.js';
import { loadForOutput, type View } from '../../archive/verification/visibility.js';
import { Ledger } from '../../findings/ledger.js';
import type { Report } from '../../findings/report.js';
import { couldHideCensor } from '../../governance/privacy.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { withInput } from '../../migrated/input.js';
import { extended } from '../../verdict/examination.js';
import { refuseSkipping } from '../../verdict/pins.js';
import { reportOf } from '../../verdict/verdict.js';
import { Converter, type Provenance } from './converter.js';
import { IMPORTER_FILE, importerFileName } from './importer/proposal.js';

export interface ConvertOptions extends ReadOptions {
  legacyDir: string;
  /** Replace a proposal's existing file. Otherwise it is kept, as the Go tool keeps it. */
  overwrite?: boolean | undefined;
}

/** What `convert` did. Each list holds legacy tokens, in order. */
export interface Conversion {
  report: Report;
  provenance: Provenance;
  written: string[];
  /** The file was there, with the right bytes. */
  unchanged: string[];
  /** The file was there with other bytes, and stays. */
  differing: string[];
  /** Proposals that the importer cannot take; a warning says why. */
  refused: string[];
  leftOut: LeftOut[];
  /** Proposals that were not written, but whose file from an earlier run the importer will still read. */
  stale: string[];
}

const isImporterFile = (name: string): boolean => IMPORTER_FILE.test(name);

const LEGACY_DIR: OutputKind = {
  name: 'convert',
  // The format has no header, and the Go tool's own folders must be taken too.
  isFinishedOutput: (folder) => existsSync(folder) && readdirSync(folder).some(isImporterFile),
  ownsEntry: isImporterFile,
  ownsFile: isImporterFile,
};

export async function convertArchive(path: string, options: ConvertOptions): Promise<Conversion> {
  refuseSkipping(options.skip, 'the importer trusts what convert writes, so all of it is verified');
  refuseUnpublished(
    options,
    'the importer takes only published proposals; migrate keeps the others',
  );
  return withInput(path, options, (session) =>
    OutputFolder.use(options.legacyDir, session.root, LEGACY_DIR, async (out) => {
      if (/[0-9a-f]{64}/.test(resolve(out.path))) {
        options.onNotice?.(
          `the importer takes the 64 hex digits in the path of ${out.path} for a token; move the folder before you import it`,
        );
      }
      return writeAll(await session.verify(), out, options);
    }),
  );
}

async function writeAll(
  view: View,
  out: OutputFolder,
  options: ConvertOptions,
): Promise<Conversion> {
  const { overwrite, includeCensored, allowErrors, onProgress } = options;
  const { report, tokens, leftOut } = selectForOutput(view, { allowErrors });
  const names = new Set(await out.entries());
  const earlier = new Set([...names].map((name) => name.slice(0, 64)));
  const converter = new Converter(view, report, earlier);
  const { run, checked } = view;
  const rank = (token: string): number => (checked.get(token)?.isRfp ? 0 : 1);
  const rfpsFirst = tokens.toSorted((a, b) => rank(a) - rank(b));

  const start = async (token: string): Promise<[VerifiedProposal, CastVotes]> => {
    const proposal = await loadForOutput(view, token, includeCensored);
    return [proposal, renderCastVotes(view, proposal, '')];
  };

  const fates = new Map<string, 'written' | 'unchanged' | 'differing' | 'refused'>();
  const started = loadEach(view, rfpsFirst, start, { phase: 'converting', onProgress });
  for await (const [proposal, castVotes] of started) {
    const { token } = proposal;
    const name = importerFileName(token);
    const file = converter.convert(proposal, castVotes);
    if (!file) fates.set(token, 'refused');
    else if (names.has(name) && !overwrite) {
      fates.set(token, (await out.holds(name, [file])) ? 'unchanged' : 'differing');
    } else {
      await out.write(name, [file]);
      fates.set(token, 'written');
    }
  }

  const those = (fate: string): string[] => tokens.filter((token) => fates.get(token) === fate);
  const unwritten = [...those('refused'), ...leftOut.map(({ token }) => token)];
  const stale = unwritten.filter((token) => earlier.has(token)).sort();
  const kept = includeCensored ? [] : [...those('differing'), ...stale];
  const ledgers = [...converter.losses(), ...kept.map((token) => doubtKeptFile(view, token))];
  return {
    report: reportOf(run.pins, extended(view.examination, { ledgers })),
    provenance: converter.provenance,
    written: those('written'),
    unchanged: those('unchanged'),
    differing: those('differing'),
    refused: those('refused'),
    leftOut,
    stale,
  };
}

/** An earlier run may have had `--include-censored`, or an archive from before the censoring. */
function doubtKeptFile({ checked }: View, token: string): Ledger {
  const [ledger, proposal] = [new Ledger(token), checked.get(token)];
  if (proposal?.counts.censors === 0 && !proposal.ledger.hasErrorsAt(couldHideCensor))
    return ledger;
  const message = `the earlier ${importerFileName(token)} was kept, and may hold the text of censored comments`;
  ledger.report('convert.keptFile', { path: token }, message);
  return ledger;
}
