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
import { Converter, rfpsFirst, type Provenance } from '../../conversion/converter.js';
import { Ledger } from '../../findings/ledger.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { couldHideCensor } from '../../governance/privacy.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { withInput } from '../../migrated/input.js';
import { extendExamination } from '../../verdict/examination.js';
import { refuseSkipping } from '../../verdict/pins.js';
import { reportOf } from '../../verdict/verdict.js';
import {
  importedProposal,
  IMPORTER_FILE,
  importerFile,
  importerFileName,
} from './importer-file.js';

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
  /** Proposals whose file was already there, with the right bytes. */
  unchanged: string[];
  /** Proposals whose file was already there with other bytes, and was kept. */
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
  const { run } = view;
  const dropped = { versions: 0, authorizations: 0 };

  const start = async (token: string): Promise<[VerifiedProposal, CastVotes]> => {
    const proposal = await loadForOutput(view, token, includeCensored);
    return [proposal, renderCastVotes(view, proposal, '')];
  };

  const fates = new Map<string, 'written' | 'unchanged' | 'differing' | 'refused'>();
  const started = loadEach(view, rfpsFirst(view, tokens), start, {
    phase: 'converting',
    onProgress,
  });
  for await (const [proposal, castVotes] of started) {
    const { token } = proposal;
    const name = importerFileName(token);
    const imported = converter.convert(proposal, importedProposal);
    if (!imported) {
      fates.set(token, 'refused');
      continue;
    }
    dropped.versions += proposal.versions.length - 1;
    dropped.authorizations +=
      proposal.authorizations.length - (imported.AuthDetails?.signature ? 1 : 0);
    const file = importerFile(proposal, imported, castVotes);
    if (names.has(name) && !overwrite) {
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
  const ledgers = [
    limitsOfImporter(report, dropped, converter.provenance),
    ...converter.losses(),
    ...kept.map((token) => doubtKeptFile(view, token)),
  ];
  return {
    report: reportOf(run.pins, extendExamination(view.examination, { ledgers })),
    provenance: converter.provenance,
    written: those('written'),
    unchanged: those('unchanged'),
    differing: those('differing'),
    refused: those('refused'),
    leftOut,
    stale,
  };
}

function limitsOfImporter(
  { counts }: Report,
  dropped: Record<'versions' | 'authorizations', number>,
  { derivedUserIds }: Provenance,
): Ledger {
  const { versions, authorizations } = dropped;
  const ledger = new Ledger();
  if (versions + authorizations > 0) {
    const lost = `${countOf(versions, 'earlier version')} and ${countOf(authorizations, 'earlier authorization')}`;
    const message = `the importer has no place for ${lost}; migrate keeps them`;
    ledger.report('convert.dropped', { values: dropped }, message);
  }
  if (counts.unpublished) {
    const message = `the importer cannot take ${countOf(counts.unpublished, 'unpublished record')}; migrate --include-unpublished keeps them`;
    ledger.report('convert.dropped', { values: { unpublished: counts.unpublished } }, message);
  }
  if (derivedUserIds > 0) {
    const message = `no Politeia site knows the derived ids of ${countOf(derivedUserIds, 'key')}, so import without --stubusers`;
    ledger.report('convert.changed', { values: { derivedUserIds } }, message);
  }
  return ledger;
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
