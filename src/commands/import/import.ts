/** Audits a migrated folder, and writes it into the two databases of a stopped politeiad. */
import type { CheckOptions } from '../../archive/verification/options.js';
import { loadEach, selectForOutput, type LeftOut } from '../../archive/verification/selection.js';
import { withSession } from '../../archive/verification/session.js';
import { loadForOutput, type View } from '../../archive/verification/visibility.js';
import { rfpsFirst } from '../../conversion/converter.js';
import type { Finding } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import type { Report } from '../../findings/report.js';
import { countOf, shortToken } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { openAuditedSession } from '../../migrated/audited-session.js';
import { v2Token } from '../../tstore/token.js';
import { extendExamination } from '../../verdict/examination.js';
import { resolvePins } from '../../verdict/pins.js';
import { reportOf } from '../../verdict/verdict.js';
import { BlobStore } from './blob-store.js';
import { Database, type Login } from './database.js';
import type { Tree } from './leaves.js';
import { Plan, refusal } from './plan.js';
import { SignerWatch, type SignerOptions } from './signer.js';
import { Trillian } from './trillian.js';

export interface ImportOptions extends CheckOptions, SignerOptions {
  /** politeiad's database of keys and values, and Trillian's. */
  blobs: Login;
  trees: Login;
  dryRun?: boolean | undefined;
  /** Whether a run with these findings may write. Those of left-out proposals are not among them. */
  mayWrite: (report: Report) => Promise<boolean>;
}

export interface Import {
  report: Report;
  leftOut: LeftOut[];
  /** Undefined if `mayWrite` refused. */
  done?: {
    /** By a noun in the singular. */
    totals: Record<string, number>;
    /** Legacy tokens. A dry run gives those that it would write. */
    written: string[];
    /** An earlier run wrote these. */
    present: string[];
    /** politeiad cannot hold these, and a warning says why. */
    refused: string[];
  };
}

export async function importMigration(folder: string, options: ImportOptions): Promise<Import> {
  const pins = await resolvePins(options, options);
  return withSession(openAuditedSession(folder, pins, options), async (session) => {
    const opened: Database[] = [];
    const connect = async (login: Login): Promise<Database> => {
      opened.push(await Database.connect(login));
      return opened.at(-1) as Database;
    };
    try {
      // The lock comes first, or a second import's connection would be taken for politeiad's.
      const waiting = (): void => options.onNotice?.('waiting for another import to end');
      const trillian = await Trillian.open(await connect(options.trees), waiting);
      const blobs = await BlobStore.open(await connect(options.blobs));
      await blobs.refuseIfInUse();
      return await importView(await session.verify(), trillian, blobs, options);
    } finally {
      for (const database of opened.reverse()) database.close();
    }
  });
}

async function importView(
  view: View,
  trillian: Trillian,
  blobs: BlobStore,
  options: ImportOptions,
): Promise<Import> {
  const { report: audit, tokens, leftOut } = selectForOutput(view, {});
  const plan = new Plan(view, audit);
  const load = (token: string): Promise<VerifiedProposal> => loadForOutput(view, token);
  for await (const proposal of loadEach(view, rfpsFirst(view, tokens), load, {
    ...options,
    phase: 'planning',
  }))
    plan.add(proposal, blobs.maxPayload);
  const planned = extendExamination(view.examination, {
    ledgers: [limitsOf(view, plan, options), ...plan.converter.losses()],
  });
  const report = reportOf(view.run.pins, { ...planned, postponedChecks: ['treeRoot'] });
  const isOfLeftOut = ({ code, token }: Finding): boolean =>
    code.startsWith('unpublished.') || leftOut.some((each) => each.token === token);
  const findings = report.findings.filter((finding) => !isOfLeftOut(finding));
  if (!(await options.mayWrite({ ...report, findings }))) return { report, leftOut };

  const existing = await trillian.trees();
  plan.refuseClashes(existing);
  const present = plan.tokens.filter((token) => existing.has(v2Token(token)));
  const written = plan.tokens.filter((token) => !present.includes(token));
  const signer = new SignerWatch(trillian, options);
  const build = async (token: string): Promise<[string, Tree]> => [token, await plan.treeOf(token)];
  for await (const [token, tree] of loadEach(view, present, build, {
    ...options,
    phase: 'recognising',
  })) {
    if (existing.get(tree.token) !== tree.root) {
      const cure = 'use the folder and the --evidence of that run, or an empty politeiad';
      throw refusal(`an earlier import wrote ${shortToken(token)} with other content; ${cure}`);
    }
    // Writing them again could bring back a text that an admin has censored since.
    if (!(await blobs.hasAllOf(tree))) {
      const cause = `politeiad's database lacks entries that an earlier import wrote for ${shortToken(token)}`;
      throw refusal(`${cause}; restore both databases from one backup, or empty both`);
    }
    signer.expect(token, tree);
  }
  if (plan.hasUnvetted) blobs.unlock(options.blobs.password);
  await blobs.refuseIfInUse();
  const refused = tokens.filter((token) => !plan.tokens.includes(token));
  const done = { totals: plan.totals, written, present, refused };
  if (options.dryRun) return { report, leftOut, done };

  // Nearly all of the time goes to the votes, so the time left is measured in those.
  const weigh = (token: string): number => plan.votesOf(token) + 1;
  const progress = {
    phase: 'writing records and votes',
    done: 0,
    total: written.reduce((sum, token) => sum + weigh(token), 0),
  };
  options.onProgress?.({ ...progress });
  // `write` is apart from the loop so that each tree can be freed before the next is built.
  const write = async (token: string): Promise<void> => {
    const tree = await plan.treeOf(token);
    await Promise.all([blobs.write(tree), trillian.queue(tree)]);
    // The blobs are stored by now, so no leaf ever points to nothing.
    await trillian.commit();
    signer.expect(token, tree);
  };
  for (const token of written) {
    await write(token);
    await signer.look();
    options.onProgress?.({ ...progress, done: (progress.done += weigh(token)) });
  }
  const signed = extendExamination(planned, {
    ledgers: await signer.finish(),
    listedChecks: ['treeRoot'],
  });
  return { report: reportOf(view.run.pins, signed), leftOut, done };
}

function limitsOf(
  { run, examination }: View,
  plan: Plan,
  { includeUnpublished }: ImportOptions,
): Ledger {
  const ledger = new Ledger();
  const { derivedUserIds } = plan.converter.provenance;
  if (derivedUserIds > 0) {
    const message = `no Politeia site knows the derived ids of ${countOf(derivedUserIds, 'key')}, so politeiawww cannot show what they wrote; pass --evidence that has the users`;
    ledger.report('convert.changed', { values: { derivedUserIds } }, message);
  }
  const unpublished = includeUnpublished
    ? run.copy.absentUnpublished
    : examination.archive.counts.unpublished;
  if (unpublished) {
    const message = `${countOf(unpublished, 'unpublished record is', 'unpublished records are')} left out; give --include-unpublished to both migrate and import`;
    ledger.report('convert.dropped', { values: { unpublished } }, message);
  }
  return ledger;
}
