/** POLITEIA_TEST_BLOCKS names a folder with dcrd's `blocks0to168` and `block432100`, unpacked. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inclusionProblem, parseBlock } from '../../src/decred/block.js';
import { minedServer } from '../support/mined.js';

const FOLDER = process.env.POLITEIA_TEST_BLOCKS;

function expectBranches(bytes: Uint8Array): number[] {
  const { ids, inclusionOf } = parseBlock(bytes);
  return ids.map((id) => {
    expect(inclusionProblem(id, inclusionOf(id))).toBeUndefined();
    expect(inclusionProblem('0'.repeat(64), inclusionOf(id))).toMatch('does not reach');
    return inclusionOf(id).siblings.length;
  });
}

/** The values of a map in Go's gob encoding, whose own type comes first. */
function gobValues(bytes: Buffer): Buffer[] {
  let at = bytes[0] + 1;
  const number = () => {
    const first = bytes[at++];
    return first < 128 ? first : bytes.readUIntBE((at += 256 - first) - (256 - first), 256 - first);
  };
  const [, , , count] = Array.from({ length: 4 }, number);
  return Array.from({ length: count }, () => {
    const [, length] = [number(), number()];
    return bytes.subarray(at, (at += length));
  });
}

it('refuses a block that is cut short, and a transaction that it lacks', () => {
  const [{ raw }] = minedServer().chain.blocks.values();
  expect(expectBranches(Buffer.from(raw, 'hex'))).toHaveLength(3);
  expect(() => parseBlock(Buffer.from(raw.slice(0, -2), 'hex'))).toThrow('cut short');
  expect(() => parseBlock(Buffer.from(raw, 'hex')).inclusionOf('ab')).toThrow('does not hold it');
});

describe.skipIf(!FOLDER)("dcrd's blocks (needs POLITEIA_TEST_BLOCKS)", () => {
  it('give a branch for every transaction before DCP0005', () => {
    const blocks = gobValues(readFileSync(join(FOLDER!, 'blocks0to168'))).filter(
      (block) => parseBlock(block).header.height > 0,
    );
    expect(blocks).toHaveLength(168);
    expect(blocks.flatMap(expectBranches).length).toBeGreaterThan(168);
  });

  it('and after it, with the stake tree as one more step', () => {
    const block = readFileSync(join(FOLDER!, 'block432100'));
    const { header, ids } = parseBlock(block);
    expect(header).toMatchObject({ height: 432_100, hash: expect.stringMatching(/^0{14}/) });
    expect(new Set(expectBranches(block))).toEqual(new Set([2 + Math.ceil(Math.log2(ids.length))]));
  });
});
