/**
 * The pins: what the user trusts and demands. They are made once, from the options alone and before
 * any input is opened, and are frozen so that nothing in an input can set one aside.
 */
import type { Trust } from '../checks/context.js';
import { loadEngine, type Engine, type EngineName } from '../crypto/engine.js';
import { NETWORK_NAMES, NETWORKS, withCheckpoints, type NetworkName } from '../decred/networks.js';
import { CHECK_NAMES, CHECKS, SKIPPABLE } from '../findings/checks.js';
import type { CheckName, Skippable } from '../findings/checks.js';
import { RunError } from '../findings/errors.js';
import { quote } from '../findings/text.js';
import { readPublicKey } from '../io/key-files.js';

/** The pins that every verifying command takes. */
export interface PinOptions {
  /** Default `mainnet`. */
  network?: NetworkName | undefined;
  /** 64 hex digits, or the path of an identity file. Default: the network's, if it is public. */
  serverKey?: string | undefined;
  /** A folder written by `lookup`. */
  evidence?: string | undefined;
  /** Blocks that you trust, each as `HEIGHT:HASH`, beside those that are built in. */
  checkpoints?: readonly string[] | undefined;
  /** It is an error if HEAD is another commit, or unknown. */
  expectCommit?: string | undefined;
  /** It is an error unless the history contains this commit. The report says what came after it. */
  expectAncestor?: string | undefined;
  /** It is an error if one of these checks leaves anything unverifiable. */
  require?: readonly CheckName[] | undefined;
  /** Checks to go without. Their items count as unverifiable, with the reason `skipped`. */
  skip?: readonly Skippable[] | undefined;
  /** Default: for each operation, the fastest way that loads. `native` insists on both packages. */
  crypto?: EngineName | undefined;
  /** Called with notices that do not affect the result, such as which engine is in use. */
  onNotice?: ((message: string) => void) | undefined;
}

/** The pins that only `check` takes. */
export interface CheckPinOptions {
  /** The key, in hex or as a file, that signed a migration's censorship records anew. */
  identity?: string | undefined;
  /** Paths of the files that belong to a censorship record which does not hold them. */
  files?: readonly string[] | undefined;
  /** A VSP's public key, in base64 or hex. */
  vspKey?: string | undefined;
  /** The address that must have signed a message or a vspd request. */
  address?: string | undefined;
}

/** The pins that an input may have no use for, with their flags. */
export const PIN_FLAGS = {
  serverKey: '--server-key',
  evidence: '--evidence',
  checkpoints: '--checkpoint',
  identity: '--identity',
  files: '--file',
  vspKey: '--vsp-key',
  address: '--address',
} as const;

export type PinName = keyof typeof PIN_FLAGS;

export interface Pins extends Readonly<Trust> {
  /** Undefined when no server key is known. */
  readonly serverKeyOrigin: 'option' | 'network' | undefined;
  readonly skipped: readonly Skippable[];
  /** The evidence folder's path. */
  readonly evidence: string | undefined;
  readonly expectCommit: string | undefined;
  readonly expectAncestor: string | undefined;
  readonly require: readonly CheckName[];
  /** The key of `--identity`, in lower-case hex. */
  readonly identity: string | undefined;
  readonly files: readonly string[];
  readonly vspKey: string | undefined;
  readonly address: string | undefined;
  /** The pins that the user gave. A verdict is refused unless the input was held against each. */
  readonly given: readonly PinName[];
}

export async function resolvePins(
  options: PinOptions,
  checkOptions: CheckPinOptions = {},
): Promise<Pins> {
  refuseMisspeltDemands(options);
  const { network: name = 'mainnet', serverKey, evidence, checkpoints, expectCommit } = options;
  const { identity, files = [], vspKey, address } = checkOptions;
  if (!NETWORK_NAMES.includes(name)) {
    throw new RunError('usage', `the network must be one of ${NETWORK_NAMES.join(', ')}`);
  }
  const network = withCheckpoints(NETWORKS[name], checkpoints);
  const builtInOrigin = network.serverKey === undefined ? undefined : 'network';
  const values = { serverKey, evidence, checkpoints, identity, files, vspKey, address };
  const isGiven = (pin: PinName): boolean =>
    typeof values[pin] === 'string' || (values[pin]?.length ?? 0) > 0;
  return Object.freeze({
    network: Object.freeze({ ...network, checkpoints: Object.freeze(network.checkpoints) }),
    serverKey: serverKey === undefined ? network.serverKey : readPublicKey(serverKey),
    serverKeyOrigin: serverKey === undefined ? builtInOrigin : 'option',
    skipped: Object.freeze([...new Set(options.skip)]),
    evidence,
    expectCommit,
    expectAncestor: options.expectAncestor,
    require: Object.freeze([...new Set(options.require)]),
    identity: identity === undefined ? undefined : readPublicKey(identity, 'the identity'),
    files: Object.freeze([...files]),
    vspKey,
    address,
    given: Object.freeze((Object.keys(PIN_FLAGS) as PinName[]).filter(isGiven)),
    engine: await chooseEngine(options),
  });
}

/** Whether every proposal must be held against a commit that the user named. */
export function pinsHistory({ expectCommit, expectAncestor }: Pins): boolean {
  return (expectCommit ?? expectAncestor) !== undefined;
}

/** Refuses `--skip` in a run whose result is kept, or rests on every check. */
export function refuseSkipping(skip: readonly Skippable[] | undefined, why: string): void {
  if (skip?.length) throw new RunError('usage', `--skip cannot be used here: ${why}`);
}

/** A misspelt demand would otherwise demand nothing. */
function refuseMisspeltDemands({
  expectCommit,
  expectAncestor,
  require = [],
  skip = [],
}: PinOptions): void {
  for (const commit of [expectCommit, expectAncestor]) {
    if (commit === undefined || /^[0-9a-f]{7,40}$/i.test(commit)) continue;
    throw new RunError('usage', `the expected commit ${quote(commit)} is not 7 to 40 hex digits`);
  }
  const unknown = require.find((check) => !CHECK_NAMES.includes(check));
  if (unknown !== undefined) {
    throw new RunError('usage', `there is no check ${quote(unknown)}; use ${CHECKS.join(', ')}`);
  }
  for (const check of skip) {
    if (!SKIPPABLE.includes(check)) {
      throw new RunError('usage', `--skip takes ${SKIPPABLE.join(' and ')}, not ${quote(check)}`);
    }
    if (require.includes(check))
      throw new RunError('usage', `--skip ${check} contradicts --require ${check}`);
  }
}

async function chooseEngine({ crypto, onNotice }: PinOptions): Promise<Engine> {
  const engine = await loadEngine(crypto ?? 'native');
  const { missing } = engine;
  if (missing.length > 0) {
    const names = missing.map(({ name }) => name).join(' and ');
    const fact = `the optional ${missing.length > 1 ? 'packages' : 'package'} ${names} cannot be loaded`;
    if (crypto) throw new RunError('engine', `${fact}; leave out --crypto native`);
    const standIns = missing.map(({ standIn }) => standIn).join(' and ');
    onNotice?.(`${fact}; using ${standIns}, which is slower`);
  }
  if (crypto === 'portable') onNotice?.('using the slower portable engine');
  return engine;
}
