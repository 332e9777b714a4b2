/** The baseline: a vote's receipt and signer through @noble/curves on one core, from a sample. */
import { readFileSync } from 'node:fs';
import { ed25519 } from '@noble/curves/ed25519.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { at } from '../../test/builder/index.js';
import type { BenchArchive } from '../generate/archive.js';
import { recordsFile, recoverEach, splitRecords, verifyEach, type Curve } from './records.js';

export interface Baseline {
  votesPerSecond: number;
  /** Extrapolated to every vote of the archive. */
  projectedSeconds: number;
}

const SAMPLE = 200;

function secondsEach(folder: string, curve: Curve, work: (records: Buffer) => number): number {
  const sample = at(splitRecords(curve, readFileSync(recordsFile(folder, curve)), SAMPLE), 0);
  // The first pass builds noble's tables.
  work(sample);
  const started = performance.now();
  const count = work(sample);
  return (performance.now() - started) / 1000 / count;
}

export function measureBaseline({ folder, counts }: BenchArchive): Baseline {
  const receipt = secondsEach(folder, 'ed25519', (records) => verifyEach(records, ed25519.verify));
  const signer = secondsEach(folder, 'secp256k1', (records) =>
    recoverEach(records, (signature, recoveryId, digest) =>
      secp256k1.recoverPublicKey(Uint8Array.of(recoveryId, ...signature), digest, {
        prehash: false,
      }),
    ),
  );
  return {
    votesPerSecond: 1 / (receipt + signer),
    projectedSeconds: counts.votes * (receipt + signer),
  };
}
