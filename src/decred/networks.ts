/**
 * What differs between the networks on which Politeia, or its Hcash fork, has run.
 * https://github.com/decred/dcrd/tree/036b7090/chaincfg
 */
import { RunError } from '../findings/errors.js';
import { quote } from '../findings/text.js';

export const NETWORK_NAMES = ['mainnet', 'testnet3', 'simnet', 'hcash', 'hcash-testnet'] as const;

export type NetworkName = (typeof NETWORK_NAMES)[number];

/** A block that is trusted to be on the chain. */
export interface Checkpoint {
  height: number;
  hash: string;
}

export interface Network {
  name: NetworkName;
  /** The folder under `plugins/` that holds the journals. */
  pluginFolder: string;
  /** What a wallet puts before a message that it signs. */
  messagePrefix: string;
  /** The two bytes that open a pay-to-public-key-hash address. */
  keyHashPrefix: number;
  /** The blocks until a new ticket is live, which the server added to each vote. Unknown for Hcash. */
  ticketMaturity?: number;
  /** The Politeia server's public key. Only mainnet's was published. */
  serverKey?: string;
  /** The hash of block 0. It is left out for Hcash, whose blocks this tool does not read. */
  genesis?: string;
  checkpoints: readonly Checkpoint[];
}

const DECRED = { pluginFolder: 'decred', messagePrefix: 'Decred Signed Message:\n' };
const HCASH = { pluginFolder: 'HcashOrg', messagePrefix: 'Hc Signed Message:\n', checkpoints: [] };

function byHeight(hashes: Record<number, string>): Checkpoint[] {
  return Object.entries(hashes).map(([height, hash]) => ({ height: Number(height), hash }));
}

// Both lists are from dcrd's chaincfg package. Each starts with dcrd's last checkpoint, followed by
// the blocks that its releases named as `AssumeValid`.
const MAINNET_CHECKPOINTS = byHeight({
  601_900: '00000000000000001c1865a45a038bb680fc076d70cd88c1843e3e669cb54942',
  606_000: '00000000000000001251efb83ad1a5c71351b50fe9195f009cf0bf5a7cd99d52',
  766_600: '00000000000000008e50a3c18725d7272ec0057999a64aa62c15f398ffb7a0d7',
  865_184: 'f04628f2fe7fd0d33055dc326936a6af3772ec5226525bc8fca50631f3081faa',
  1_026_597: '458d6a8e11c916d4149ca8bc5c7aaaaf16cc61971b0c20764c07edf85df44eb6',
});
const TESTNET_CHECKPOINTS = byHeight({
  803_810: '000000016e841f4d94c3b253bc7bdf3a13217c7f28a5935bbaec37c7752678e9',
  807_905: '00000000d64ceb1a686315ed56235e9a6838e3a22e9ec9bd92c2e04c09e0778b',
  1_138_320: '00000000787986d95cef3b42beee6cc3c8065f6e5338e17854b1ff4d16b6a396',
  1_377_455: '88d61d7609c06c8e171f050789f6649d21525a144b820026f7b396476a05a44b',
  1_780_540: 'e5d29f04aa33d19dfe4935ca2e70d8f640a7263b653f57ce600b6829d6f2cf48',
});

export const NETWORKS: Record<NetworkName, Network> = {
  mainnet: {
    name: 'mainnet',
    ...DECRED,
    keyHashPrefix: 0x073f,
    ticketMaturity: 256,
    serverKey: 'a70134196c3cdf3f85f8af6abaa38c15feb7bccf5e6d3db6212358363465e502',
    genesis: '298e5cc3d985bfe7f81dc135f360abe089edd4396b86d2de66b0cef42b21d980',
    checkpoints: MAINNET_CHECKPOINTS,
  },
  testnet3: {
    name: 'testnet3',
    ...DECRED,
    keyHashPrefix: 0x0f21,
    ticketMaturity: 16,
    genesis: 'a649dce53918caf422e9c711c858837e08d626ecfcd198969b24f7b634a49bac',
    checkpoints: TESTNET_CHECKPOINTS,
  },
  simnet: {
    name: 'simnet',
    ...DECRED,
    keyHashPrefix: 0x0e91,
    ticketMaturity: 16,
    genesis: '6bef82c645999585f7255cb02672921ac2f5492820090cd635fe3a59d16b4f87',
    checkpoints: [],
  },
  hcash: { name: 'hcash', ...HCASH, keyHashPrefix: 0x097f },
  'hcash-testnet': { name: 'hcash-testnet', ...HCASH, keyHashPrefix: 0x0f21 },
};

/** The network, with the user's `HEIGHT:HASH` checkpoints beside its own, lowest first. */
export function withCheckpoints(network: Network, typed: readonly string[] = []): Network {
  if (typed.length > 0 && !network.genesis) {
    throw new RunError(
      'usage',
      `--checkpoint does not apply: ${network.name}'s blocks are not read`,
    );
  }
  const given = typed.map((text) => {
    const [, height, hash] = /^(\d{1,9}):([0-9a-f]{64})$/.exec(text.trim().toLowerCase()) ?? [];
    if (hash) return { height: Number(height), hash };
    const form = "HEIGHT:HASH, a block's height and the 64 hex digits of its hash";
    throw new RunError('usage', `--checkpoint must be ${form}, not ${quote(text)}`);
  });
  const checkpoints = [...network.checkpoints, ...given].sort((a, b) => a.height - b.height);
  for (const [i, { height, hash }] of checkpoints.entries()) {
    const next = checkpoints[i + 1];
    if (next?.height !== height || next.hash === hash) continue;
    throw new RunError(
      'usage',
      `--checkpoint ${height}:${next.hash} contradicts ${height}:${hash}`,
    );
  }
  return { ...network, checkpoints };
}
