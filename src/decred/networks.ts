/** What differs between the networks on which Politeia, or its Hcash fork, has run. */

export const NETWORK_NAMES = ['mainnet', 'testnet3', 'simnet', 'hcash', 'hcash-testnet'] as const;

export type NetworkName = (typeof NETWORK_NAMES)[number];

export interface Network {
  name: NetworkName;
  /** The folder under `plugins/` that holds the journals. */
  pluginFolder: string;
  messagePrefix: string;
  /** The two bytes that open a pay-to-public-key-hash address. */
  keyHashPrefix: number;
  /** Blocks added to a vote's duration. Not known for the fork. */
  ticketMaturity?: number;
  /** Only mainnet's is public. */
  serverKey?: string;
}

const DECRED = { pluginFolder: 'decred', messagePrefix: 'Decred Signed Message:\n' };
const HCASH = { pluginFolder: 'HcashOrg', messagePrefix: 'Hc Signed Message:\n' };

export const NETWORKS: Record<NetworkName, Network> = {
  mainnet: {
    name: 'mainnet',
    ...DECRED,
    keyHashPrefix: 0x073f,
    ticketMaturity: 256,
    serverKey: 'a70134196c3cdf3f85f8af6abaa38c15feb7bccf5e6d3db6212358363465e502',
  },
  testnet3: { name: 'testnet3', ...DECRED, keyHashPrefix: 0x0f21, ticketMaturity: 16 },
  simnet: { name: 'simnet', ...DECRED, keyHashPrefix: 0x0e91, ticketMaturity: 16 },
  hcash: { name: 'hcash', ...HCASH, keyHashPrefix: 0x097f },
  'hcash-testnet': { name: 'hcash-testnet', ...HCASH, keyHashPrefix: 0x0f21 },
};
