export interface Network {
  pluginFolder: string;
  messagePrefix: string;
  /** Address prefixes, in hex. */
  p2pkh: string;
  p2sh: string;
}

const DECRED = { pluginFolder: 'decred', messagePrefix: 'Decred Signed Message:\n' };
const HCASH = { pluginFolder: 'HcashOrg', messagePrefix: 'Hc Signed Message:\n' };

export const NETWORKS = {
  mainnet: { ...DECRED, p2pkh: '073f', p2sh: '071a' },
  testnet3: { ...DECRED, p2pkh: '0f21', p2sh: '0efc' },
  simnet: { ...DECRED, p2pkh: '0e91', p2sh: '0e6c' },
  hcash: { ...HCASH, p2pkh: '097f', p2sh: '095a' },
  'hcash-testnet': { ...HCASH, p2pkh: '0f21', p2sh: '0efc' },
} satisfies Record<string, Network>;

export type NetworkName = keyof typeof NETWORKS;
