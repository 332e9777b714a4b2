/**
 * Real tickets and signed messages from dcrd's and dcrwallet's test data, with the answers of dcrd's
 * own code. POLITEIA_TEST_VECTORS names the JSON file, which has the shape of `Vectors`.
 */
import { describe, expect, it } from 'vitest';
import { loadEngine } from '../../src/crypto/engine.js';
import { encodeAddress } from '../../src/decred/address.js';
import { NETWORKS, type NetworkName } from '../../src/decred/networks.js';
import { recoverSigner } from '../../src/decred/signed-message.js';
import { ticketVoter } from '../../src/decred/ticket.js';
import { parseTransaction } from '../../src/decred/transaction.js';
import { LegacyServer, makeTransaction } from '../builder/index.js';
import { readJson } from '../support/folders.js';

interface Raw {
  hex: string;
  prefixHex: string;
  txid: string;
}

interface Vectors {
  tickets: (Raw & { largest: { address: Partial<Record<NetworkName, string>> } })[];
  otherTransactions: Raw[];
  signedMessages: (Record<'address' | 'message' | 'signature', string> & {
    network: NetworkName;
    valid: boolean;
  })[];
  mainnetVotes: Record<'token' | 'ticket' | 'votebit' | 'signature' | 'recoveredAddress', string>[];
}

const PATH = process.env.POLITEIA_TEST_VECTORS;
const parse = (hex: string) => parseTransaction(Buffer.from(hex, 'hex'));

function vectors<Key extends keyof Vectors>(key: Key): Vectors[Key] {
  const list = readJson(PATH ?? '')[key];
  expect(list.length).toBeGreaterThan(0);
  return list;
}

describe.skipIf(!PATH)("dcrd's vectors (needs POLITEIA_TEST_VECTORS)", () => {
  it('transactions have their ids and prefixes', () => {
    for (const { hex, prefixHex, txid } of [
      ...vectors('tickets'),
      ...vectors('otherTransactions'),
    ]) {
      expect([parse(hex).id, parse(prefixHex).id]).toEqual([txid, txid]);
      expect(parse(hex).prefix.toString('hex')).toBe(prefixHex);
    }
  });

  it('tickets have their voting addresses, and nothing else is a ticket', () => {
    for (const { hex, largest } of vectors('tickets')) {
      const { keyHash } = ticketVoter(parse(hex)) as { keyHash: Uint8Array };
      for (const name of ['mainnet', 'testnet3', 'simnet'] as const) {
        expect(encodeAddress(keyHash, NETWORKS[name])).toBe(largest.address[name]);
      }
    }
    for (const { hex } of vectors('otherTransactions')) {
      expect(ticketVoter(parse(hex))).toEqual({ problem: 'the transaction is not a ticket' });
    }
  });

  it.for(['native', 'portable'] as const)('signatures have their verdicts: %s', async (name) => {
    const engine = await loadEngine(name);
    const signerOf = (network: NetworkName, message: string, signature: Buffer) => {
      const keyHash = recoverSigner(engine, NETWORKS[network], Buffer.from(message), signature);
      return keyHash && encodeAddress(keyHash, NETWORKS[network]);
    };
    for (const { network, address, message, signature, valid } of vectors('signedMessages')) {
      expect(signerOf(network, message, Buffer.from(signature, 'base64')) === address).toBe(valid);
    }
    for (const { token, ticket, votebit, signature, recoveredAddress } of vectors('mainnetVotes')) {
      const signer = signerOf('mainnet', token + ticket + votebit, Buffer.from(signature, 'hex'));
      expect(signer).toBe(recoveredAddress);
    }
  });
});

describe('a built ticket', () => {
  const { inputs, outputs, prefix } = new LegacyServer().buyTicket().transaction;

  it.each<[number, RegExp, string, string]>([
    [0, /^ba/, 'bb', 'not a ticket'],
    [1, /^6a1e/, '6a1d', 'not a ticket'],
    [1, /^6a1e../, '6a1d', 'not a ticket'],
    [2, /^bd/, '', 'not a ticket'],
    [1, /.{16}(.{4})$/, `${'0'.repeat(16)}$1`, 'commits no amount'],
  ])('has no voter with output %i changed at %s', (index, pattern, replacement, problem) => {
    const script = outputs[index]!.script.replace(pattern, replacement);
    const { raw } = makeTransaction(inputs, outputs.with(index, { atoms: 0, script }));
    expect(ticketVoter(parse(raw))).toEqual({ problem: expect.stringContaining(problem) });
  });

  it('is refused wherever it is cut', () => {
    for (let length = 0; length < prefix.length; length += 2) {
      expect(() => parse(prefix.slice(0, length))).toThrow('cut short');
    }
  });
});
