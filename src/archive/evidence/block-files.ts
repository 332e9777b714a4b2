/**
 * The evidence's blocks: each transaction's header and branch, and the headers up to a checkpoint.
 */
import { blake256 } from '@noble/hashes/blake1.js';
import { Chain, type HeaderRun } from '../../checks/chain/chain.js';
import { asBuffer, fromHex, toHex } from '../../crypto/bytes.js';
import {
  blockName,
  HASH_BYTES,
  HEADER_AT,
  HEADER_BYTES,
  parseHeader,
  type Inclusion,
} from '../../decred/block.js';
import type { Network } from '../../decred/networks.js';
import type { Reason } from '../../findings/checks.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Failure, Ledger } from '../../findings/ledger.js';
import { copyString } from '../../io/json.js';
import { linesOf } from '../../legacy/journal.js';
import { listEvidenceFolder, readEvidenceFile } from './entries.js';
import { damagedLineError } from './folder.js';

export const BLOCKS_FILE = 'blocks.txt';
export const HEADERS_FOLDER = 'headers';
export const HEADERS_PER_FILE = 10_000;
export const HEADER_FILE = /^headers\/\d{5}0000\.bin$/;

export function headerPath(height: number): string {
  const first = height - (height % HEADERS_PER_FILE);
  return `${HEADERS_FOLDER}/${String(first).padStart(9, '0')}.bin`;
}

/** The paths of the folder's header files, in the order of their heights. */
export function headerPaths(folder: string): string[] {
  return listEvidenceFolder(folder, HEADERS_FOLDER)
    .map((name) => `${HEADERS_FOLDER}/${name}`)
    .filter((path) => HEADER_FILE.test(path))
    .sort();
}

/**
 * The runs of consecutive headers in one file, or what is wrong with the file. Every header is
 * hashed.
 */
export function scanHeaders({
  folder,
  path,
}: {
  folder: string;
  path: string;
}): HeaderRun[] | string {
  const bytes = asBuffer(readEvidenceFile(folder, path));
  if (bytes.length === 0) return 'it is empty';
  if (bytes.length % HEADER_BYTES !== 0) return 'its last header is cut short';
  const hashes = Buffer.alloc((bytes.length / HEADER_BYTES) * HASH_BYTES);
  const starts: number[] = [];
  const headerAt = (row: number): Buffer =>
    bytes.subarray(row * HEADER_BYTES, (row + 1) * HEADER_BYTES);
  let previous = -2;
  for (let row = 0; row * HEADER_BYTES < bytes.length; row++) {
    const [header, at] = [headerAt(row), row * HASH_BYTES];
    const height = header.readUInt32LE(HEADER_AT.height);
    const follows = height === previous + 1;
    if (
      follows &&
      hashes.compare(
        header,
        HEADER_AT.parent,
        HEADER_AT.parent + HASH_BYTES,
        at - HASH_BYTES,
        at,
      ) !== 0
    ) {
      return `${blockName(parseHeader(header))} does not link to the header before it`;
    }
    const mayBelongElsewhere = !follows || height % HEADERS_PER_FILE === 0;
    if (height <= previous || (mayBelongElsewhere && headerPath(height) !== path)) {
      return `${blockName(parseHeader(header))} is out of place`;
    }
    if (!follows) starts.push(row);
    hashes.set(blake256(header), at);
    previous = height;
  }
  return starts.map((row, i) => {
    const { height: first, parent } = parseHeader(headerAt(row));
    const ofRun = hashes.subarray(row * HASH_BYTES, (starts[i + 1] ?? Infinity) * HASH_BYTES);
    return { path, offset: row * HEADER_BYTES, first, parent, hashes: ofRun };
  });
}

/** An inclusion as `header index sibling...`, the form that blocks.txt and proofs both use. */
export function inclusionText({ header, index, siblings }: Inclusion): string {
  return [toHex(header.bytes), index, ...siblings.map(toHex)].join(' ');
}

export function parseInclusion(text: string): Inclusion {
  const [headerHex = '', index = '', ...rest] = text.trim().split(/[ \t]+/, 64);
  const header = fromHex(headerHex, HEADER_BYTES);
  const siblings = rest.flatMap((hex) => fromHex(hex, HASH_BYTES) ?? []);
  if (!header || !/^\d{1,9}$/.test(index) || siblings.length !== rest.length) {
    throw new FormatError('expected a header, an index and the hashes of a branch');
  }
  return { header: parseHeader(header), index: Number(index), siblings };
}

export function blocksText(inclusions: Iterable<[id: string, Inclusion]>): string {
  return [...inclusions]
    .map(([id, inclusion]) => `${id} ${inclusionText(inclusion)}\n`)
    .sort()
    .join('');
}

/** Damaged lines are added to `faults`. Without that list, the first one ends the run. */
export function readInclusions(folder: string, faults?: Failure[]): Map<string, Inclusion> {
  const bytes = asBuffer(readEvidenceFile(folder, BLOCKS_FILE));
  const inclusions = new Map<string, Inclusion>();
  for (const { number, start, end } of linesOf(bytes)) {
    const [, id, rest = ''] =
      /^\ufeff?\s*([0-9a-f]{64})[ \t](.*)$/is.exec(bytes.toString('utf8', start, end)) ?? [];
    const parsed = attempt(() => parseInclusion(rest));
    if (id && !(parsed instanceof FormatError))
      inclusions.set(copyString(id.toLowerCase()), parsed);
    else if (!faults) throw damagedLineError(folder, BLOCKS_FILE, number);
    else {
      const message =
        'in the evidence folder: expected a transaction id, a header and a branch; run lookup again';
      faults.push({ code: 'evidence.invalid', path: BLOCKS_FILE, line: number, message });
    }
  }
  return inclusions;
}

/**
 * `scans` holds `scanHeaders` of each header file. Without it, the files are scanned on this
 * thread.
 */
export function openChain(
  folder: string,
  { checkpoints }: Network,
  scans = new Map(headerPaths(folder).map((path) => [path, scanHeaders({ folder, path })])),
): Chain {
  const faults: Failure[] = [];
  const runs = [...scans].flatMap(([path, scan]) => {
    if (typeof scan !== 'string') return scan;
    faults.push({
      code: 'evidence.block',
      path,
      message: `in the evidence folder: ${scan}; run lookup again`,
    });
    return [];
  });
  const read = (path: string, offset: number): Uint8Array =>
    readEvidenceFile(folder, path).subarray(offset, offset + HEADER_BYTES);
  const chain = new Chain(checkpoints, runs, readInclusions(folder, faults), read);
  chain.faults.push(...faults);
  return chain;
}

/** The chain to check against, or the reason why there is none. Its faults are reported. */
export function chainFor(
  ledger: Ledger,
  network: Network,
  folder: string | undefined,
  scans?: Map<string, HeaderRun[] | string>,
): Chain | Reason {
  if (!network.genesis) return 'otherChain';
  if (folder === undefined) return 'noBlocks';
  const chain = openChain(folder, network, scans);
  for (const fault of chain.faults) ledger.report(fault.code, fault, fault.message);
  return chain;
}
