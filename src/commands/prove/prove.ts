/** Builds the proof of one file, comment or vote from a migrated folder. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { inclusionText, readInclusions } from '../../archive/evidence/block-files.js';
import { findTransactions } from '../../archive/evidence/transactions.js';
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { locateArchive } from '../../archive/input/locate.js';
import { selectTokens, type VerifyOptions } from '../../archive/verification/options.js';
import { cmsRecordsIn, refuseCms } from '../../archive/verification/selection.js';
import { openSession, withSession } from '../../archive/verification/session.js';
import { coversRankedBy, reportOfView } from '../../archive/verification/visibility.js';
import { toHex } from '../../crypto/bytes.js';
import { inclusionProblem } from '../../decred/block.js';
import { RunError } from '../../findings/errors.js';
import { isError } from '../../findings/finding.js';
import { countOf, quote, shortToken } from '../../findings/text.js';
import type { Cover } from '../../git/anchors.js';
import { withholdCensoredText } from '../../governance/privacy.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { METADATA_FILE, STREAM, type JournalName } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import type { Manifest } from '../../migrated/format/manifest.js';
import { EVIDENCE_FOLDER, MANIFEST } from '../../migrated/format/names.js';
import { PROOF_KIND, type ProofFile, type ProofSubject } from '../../migrated/format/proof-file.js';
import { withNeighbours } from '../../migrated/proof-neighbours.js';
import { openMigratedCopy } from '../../migrated/read/migrated-copy.js';
import { readManifest, StoredFileError } from '../../migrated/read/read-manifest.js';
import { timestampOf } from '../../tstore/timestamps/build.js';
import { resolvePins } from '../../verdict/pins.js';
import { renewedStamp } from './renewed.js';

export type Wanted =
  { file: string; version?: number | undefined } | { comment: number } | { ticket: string };

type Proving =
  | {
      proof: ProofFile;
      /** Censored comments whose text the proof has to hold. */ exposes: number[];
    }
  | { refusal: string };

interface Located {
  subject: ProofSubject;
  file: Pick<ArchiveFile, 'path' | 'bytes'> | undefined;
  cover: Cover | undefined;
}

export async function proveFromMigration(
  folder: string,
  tokenPrefix: string,
  wanted: Wanted,
  options: Pick<VerifyOptions, 'evidence' | 'jobs' | 'crypto' | 'onNotice' | 'onProgress'> & {
    /** Use the timestamp from `anchor` even where the archive's own covers the subject. */
    renewed?: boolean | undefined;
  },
): Promise<Proving> {
  try {
    refuseArchive(folder);
    const manifest = readManifest(folder);
    refuseCms(manifest.cmsRecords);
    const { network, serverKey } = manifest.source;
    const tokens = selectTokens(Object.keys(manifest.tokens), [tokenPrefix]);
    // The manifest's key is used only to keep a damaged entry out of a proof. Whoever checks it pins a key.
    const { evidence: named, crypto, onNotice } = options;
    const pins = await resolvePins({
      network,
      serverKey: serverKey ?? undefined,
      evidence: named,
      crypto,
      onNotice,
    });
    const openCopy = (): Promise<ArchiveCopy> => openMigratedCopy(folder, manifest);
    return await withSession(
      openSession(openCopy, pins, { ...options, tokens }),
      async (session) => {
        const view = await session.verify();
        refuseCms(cmsRecordsIn(view));
        const error = reportOfView(view).findings.find(isError);
        if (error)
          return { refusal: `the folder has errors, such as ${error.code}; run check on it` };

        const [token = ''] = view.tokens;
        if (!token) return { refusal: 'the server never published that record' };
        const ranks = named === undefined ? (manifest.anchorRanks ?? {}) : view.ranks;
        const proposal = await view.loadOriginal(token, { covers: coversRankedBy(ranks, view) });
        const { subject, file, cover } = locate(proposal, wanted);
        const original = !options.renewed && file && cover;
        const dated = original
          ? {
              chaintimestamp: cover.confirmation.chainTime,
              timestamp: await timestampOf(proposal, file, cover),
            }
          : renewedStamp(folder, manifest, proposal, subject);
        if (!dated) return { refusal: whyUnproven(manifest, proposal, subject, options.renewed) };
        const ids = [dated.timestamp.txid, ...(subject.type === 'vote' ? [subject.ticket] : [])];
        const evidence =
          options.evidence ?? (manifest.hasEvidence ? join(folder, EVIDENCE_FOLDER) : undefined);
        const block = carriedBlock(evidence, dated.timestamp.txid);
        const proof: ProofFile = {
          formatVersion: block ? 2 : 1,
          kind: PROOF_KIND,
          network,
          token: proposal.token,
          subject,
          transactions: [...findTransactions(evidence, ids).values()]
            .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
            .map(({ prefix }) => toHex(prefix)),
          ...dated,
          block,
        };
        const gated = withholdCensoredText(proposal, false);
        const exposed = gated.comments.filter(
          ({ isWithheld, commentId, end }) =>
            isWithheld &&
            subject.type === 'comment' &&
            (original ? end <= file.bytes.length : commentId === subject.id),
        );
        const readable =
          original && withNeighbours(proof, file.bytes, await neighboursOf(gated, file.path));
        return { proof: readable || proof, exposes: exposed.map(({ commentId }) => commentId) };
      },
    );
  } catch (error) {
    if (!(error instanceof StoredFileError)) throw error;
    return { refusal: `${error.path} is damaged: ${error.message}` };
  }
}

function refuseArchive(path: string): void {
  if (existsSync(join(path, MANIFEST))) return;
  try {
    locateArchive(path);
  } catch {
    // It is no archive either, and reading its manifest will say so.
    return;
  }
  const cure =
    'migrate it first with `politeia-archive migrate`, and name the folder that it writes';
  throw new RunError('input', `${path} is an archive; ${cure}`);
}

function whyUnproven(
  { source }: Manifest,
  { comments }: VerifiedProposal,
  subject: ProofSubject,
  renewed = false,
): string {
  const censored =
    subject.type === 'comment' && comments.some((c) => c.commentId === subject.id && c.censor);
  const renewal = censored
    ? 'a censored comment has no renewed timestamp of its own'
    : 'no confirmed renewal covers it; run anchor';
  const cause = source.commit ? '' : ': the migration was made without git history';
  return renewed ? renewal : `no confirmed anchor covers it${cause}, and ${renewal}`;
}

function carriedBlock(evidence: string | undefined, id: string): string | undefined {
  const inclusion = evidence === undefined ? undefined : readInclusions(evidence).get(id);
  return inclusion && !inclusionProblem(id, inclusion) ? inclusionText(inclusion) : undefined;
}

function locate(proposal: VerifiedProposal, wanted: Wanted): Located {
  const lacks = (what: string): RunError =>
    new RunError('usage', `proposal ${shortToken(proposal.token)} has no ${what}`);

  if ('file' in wanted) {
    const number = wanted.version ?? proposal.versions.length;
    const version = proposal.versions.find((candidate) => candidate.number === number);
    if (!version) throw lacks(`version ${number}`);
    const file = version.payload.find(({ name }) => name.normalize() === wanted.file.normalize());
    const names = version.payload.map(({ name }) => quote(name)).join(', ');
    if (!file) throw lacks(`file ${quote(wanted.file)} in version ${number}; it has ${names}`);
    return {
      subject: { type: 'file', version: number, name: file.name },
      file,
      cover: proposal.coverOf(file),
    };
  }
  if ('comment' in wanted) {
    // Where two comments have one id, the journal that holds the later one holds both.
    const comment = proposal.comments.findLast(({ commentId }) => commentId === wanted.comment);
    if (!comment) throw lacks(`comment ${wanted.comment}`);
    return {
      subject: { type: 'comment', id: wanted.comment },
      ...stateHolding(proposal, 'comments', comment.end),
    };
  }
  const prefix = wanted.ticket.trim().toLowerCase();
  if (prefix === '')
    throw new RunError('usage', "--ticket needs a ticket's id, or its first digits");
  // A ticket's first vote is the one that counts.
  const ends = new Map<string, number>();
  for (const { ticket, end } of proposal.votes()) {
    if (ticket.startsWith(prefix) && !ends.has(ticket)) ends.set(ticket, end);
  }
  const [only, other] = ends;
  if (!only) throw lacks(`vote by the ticket ${quote(wanted.ticket)}`);
  if (other) {
    const cause = `${countOf(ends.size, 'ticket')} that voted start with ${prefix}`;
    throw new RunError('usage', `${cause}; give --ticket more digits`);
  }
  const [ticket, end] = only;
  return { subject: { type: 'vote', ticket }, ...stateHolding(proposal, 'ballot', end) };
}

/** git hashes a file whole, so the proof of one line holds the journal as it then stood. */
function stateHolding(
  { journals }: VerifiedProposal,
  name: JournalName,
  end: number,
): Pick<Located, 'file' | 'cover'> {
  const { file, growth } = journals[name];
  const state = growth.provenBy(end);
  return {
    file: state && file && { path: state.path, bytes: file.bytes.subarray(0, state.size) },
    cover: state?.cover,
  };
}

/**
 * The git objects that can give a proof the proposal's name and its vote's options, from the
 * version that holds `path`. Pass a proposal whose censored text is withheld.
 */
async function neighboursOf(proposal: VerifiedProposal, path: string): Promise<Uint8Array[]> {
  const version = proposal.versions.find(({ folder }) => path.startsWith(`${folder}/`));
  const metadata = version?.payload.find(({ name }) => name === METADATA_FILE);
  const cover = metadata && proposal.coverOf(metadata);
  const payloadTree = cover && (await proposal.treesAlong(cover, metadata.path)).at(-1);
  const streams = [STREAM.general, STREAM.voteStart].map((id) => version?.streams.get(id)?.bytes);
  return [payloadTree, metadata?.bytes, ...streams].filter((bytes) => bytes !== undefined);
}
