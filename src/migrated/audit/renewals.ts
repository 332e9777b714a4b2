/** Checks the renewals that `anchor` stored, and how much of the folder they still cover. */
import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { checkTransactions, type ChainEvidence } from '../../archive/evidence/transactions.js';
import type { DatedClaim } from '../../checks/chain/block.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { countOf, formatCount } from '../../findings/text.js';
import { decodeUtf8, parseJson } from '../../io/json.js';
import { compareFile } from '../../io/output/files.js';
import { listFiles } from '../../io/output/paths.js';
import { MAX_BUNDLE_VALUES } from '../../tstore/read-shapes.js';
import * as Bundles from '../../tstore/timestamps/bundles.js';
import type { Manifest } from '../format/manifest.js';
import { openStoredFolder } from '../read/open-folder.js';
import { StoredFileError } from '../read/read-manifest.js';
import type { StoredFolder } from '../read/stored-folder.js';
import { bundleFiles } from '../renewal/bundles.js';
import { RENEWAL_FOLDER, renewalFolder, TREE_FILE } from '../renewal/names.js';
import { proposalOf, subjectsOf } from '../renewal/objects.js';
import { Renewal, storedRoots } from '../renewal/renewal.js';

/** What a killed run leaves of a file that it was writing. */
const UNFINISHED = /\/\.[^/]+\.json\.\d+\.tmp$/;
const BUNDLE = /^([0-9a-f]{16})-(v\d+|comments|votes)-timestamps\.json$/;

/** Gives what the renewals show, in words. */
export async function auditRenewals(
  folder: string,
  manifest: Manifest,
  ledger: Ledger,
  evidence: ChainEvidence,
): Promise<Statement[]> {
  const store = openStoredFolder(folder, manifest);
  const isFolder = lstatSync(join(folder, RENEWAL_FOLDER)).isDirectory();
  const paths = isFolder ? await listFiles(folder, RENEWAL_FOLDER) : [RENEWAL_FOLDER];
  const checker = new RenewalAuditor(
    folder,
    store,
    ledger,
    paths.filter((path) => !UNFINISHED.test(path)),
  );
  const current = subjectsOf(store);
  for (const subject of new Set([...current, ...store.list(RENEWAL_FOLDER)])) {
    await checker.checkSubject(subject, current.includes(subject));
  }
  for (const path of checker.unclaimed) checker.fail(path, 'anchor writes no such file');
  const { covered, total } = checker.objects;
  const extent = checker.claims.length > 0 ? ', proven up to these transaction ids and roots' : '';
  return [
    statement('Renewed', `${formatCount(covered)} of ${countOf(total, 'object')}${extent}`),
    ...checkTransactions(ledger, 'renewal', checker.claims, evidence),
  ];
}

class RenewalAuditor {
  readonly unclaimed: Set<string>;
  readonly objects = { covered: 0, total: 0 };
  readonly claims: DatedClaim[] = [];

  constructor(
    private readonly folder: string,
    private readonly store: StoredFolder,
    private readonly ledger: Ledger,
    paths: string[],
  ) {
    this.unclaimed = new Set(paths);
  }

  fail(path: string, message: string, line?: number): void {
    this.ledger.failed('renewal', { code: 'renewal.invalid', path, line, message });
  }

  async checkSubject(subject: string, isMigrated: boolean): Promise<void> {
    const now = isMigrated ? this.reading(() => Renewal.of(this.store, subject)) : undefined;
    const stored: Renewal[] = [];
    for (const root of storedRoots(this.store, subject)) {
      const folder = renewalFolder(subject, root);
      const path = `${folder}/${TREE_FILE}`;
      const bundles = this.store
        .list(folder)
        .map((name) => `${folder}/${name}`)
        .filter((other) => this.unclaimed.delete(other) && other !== path);
      const renewal = this.reading(() => Renewal.read(this.store, subject, root));
      if (!renewal) continue;
      stored.push(renewal);
      const { anchor } = renewal;
      if (anchor) {
        const { txid, proof, chaintimestamp: chainTime } = anchor;
        this.claims.push({ txid, merkleroot: proof.merkleroot, chainTime, path });
        this.ledger.verified('renewal');
      } else this.ledger.unverifiable('renewal', 'pending');

      if (root === now?.root) await this.compareBundles(renewal, bundles);
      else {
        const message =
          'it is of an earlier migration, and dates only the objects that are unchanged';
        this.ledger.report('renewal.superseded', { path }, message);
        for (const bundle of bundles) this.checkEarlierBundle(renewal, bundle);
      }
    }
    if (now) this.measureCover(now, stored);
  }

  private measureCover({ subject, digests }: Renewal, stored: Renewal[]): void {
    const heldBy = (renewals: Renewal[]): number =>
      digests.filter((digest) => renewals.some((renewal) => renewal.has(digest))).length;
    this.objects.total += digests.length;
    this.objects.covered += heldBy(stored.filter(({ anchor }) => anchor));
    const outside = digests.length - heldBy(stored);
    if (outside === 0) return;
    this.ledger.unverifiable('renewal', 'notRenewed');
    const message = `no renewal covers ${formatCount(outside)} of its ${countOf(digests.length, 'object')}`;
    this.ledger.report('renewal.uncovered', { path: subject }, message);
  }

  private async compareBundles(renewal: Renewal, paths: string[]): Promise<void> {
    const proposal = paths.length > 0 && renewal.anchor && proposalOf(this.store, renewal.subject);
    const files = proposal ? Object.values(bundleFiles(proposal, renewal)).flat() : [];
    for (const path of paths) {
      const file = files.find((candidate) => candidate.path === path);
      if (!file) this.fail(path, 'anchor writes no such file');
      else if ((await compareFile(join(this.folder, path), file)).state !== 'same') {
        this.fail(path, 'it is not what its tree gives; delete it, and anchor writes it again');
      } else this.ledger.verified('renewal');
    }
  }

  /**
   * Checks a bundle of an earlier migration. The folder no longer has that migration's objects, so
   * each timestamp is made again from its own data.
   */
  private checkEarlierBundle(renewal: Renewal, path: string): void {
    const [, token, part = ''] = BUNDLE.exec(posix.basename(path)) ?? [];
    if (token !== renewal.subject) return this.fail(path, 'anchor writes no such file');
    const read =
      { comments: Bundles.readCommentTimestamps, votes: Bundles.readVoteTimestamps }[part] ??
      Bundles.readRecordTimestamps;
    const entries = this.reading(() =>
      this.store.read(path, (bytes) => read(parseJson(decodeUtf8(bytes), MAX_BUNDLE_VALUES))),
    );
    if (!entries) return;
    const [first] = entries;
    if (!first) return this.fail(path, 'it holds no timestamp');
    // A record's bundle starts with its metadata, which must be of the version in the file's name.
    if (read === Bundles.readRecordTimestamps) first.expected.version = Number(part.slice(1));
    const wrong = entries.find((entry) => {
      const due = renewal.timestampOf(entry.timestamp.data);
      return (
        !due.txid ||
        !isDeepStrictEqual(entry.timestamp, due) ||
        !Bundles.matchesBundlePosition(entry)
      );
    });
    if (wrong) this.fail(path, `the timestamp of ${wrong.label} is not what its tree gives`);
    else this.ledger.verified('renewal');
  }

  private reading<T>(read: () => T): T | undefined {
    const result = attempt(read);
    if (!(result instanceof FormatError)) return result;
    const path = result instanceof StoredFileError ? result.path : RENEWAL_FOLDER;
    this.fail(path, result.message, result.line);
    return undefined;
  }
}
