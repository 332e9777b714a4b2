/** The sources that the user named, checked and made ready before any long work. */
import { readUsersFile } from '../../archive/evidence/users-file.js';
import { RunError } from '../../findings/errors.js';
import type { KnownUser } from '../../governance/users.js';
import { parseEndpoint, readCertificate, type Endpoint } from '../../io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../io/http.js';
import { readPassword } from '../../io/user-text.js';
import type { ChainSource } from './sources/chain-source.js';
import { Dcrdata } from './sources/dcrdata.js';
import { NodeRpc } from './sources/node-rpc.js';
import { PoliteiaUsers } from './sources/politeia-users.js';

export interface SourceOptions extends Pick<
  HttpOptions,
  'timeoutMs' | 'retries' | 'backoffMs' | 'proxy' | 'onNotice'
> {
  dcrdata?: string | undefined;
  rpc?: string | undefined;
  rpcUser?: string | undefined;
  /** Used when neither `rpcPasswordFile` nor the URL gives a password. */
  rpcPassword?: string | undefined;
  rpcPasswordFile?: string | undefined;
  rpcCert?: string | undefined;
  politeia?: string | undefined;
  politeiaCert?: string | undefined;
  /** The path of a CSV or JSON file. */
  users?: string | undefined;
}

export interface Sources {
  /** The user's own node comes first, to spare a public server. */
  chain: ChainSource[];
  site: PoliteiaUsers | undefined;
  listedUsers: ReadonlyMap<string, KnownUser> | undefined;
  close(): Promise<void>;
}

/** Checks the options and reads the files that they name. No request is sent yet. */
export function openSources(options: SourceOptions): Sources {
  const { dcrdata, rpc, politeia, users, timeoutMs, retries, backoffMs, onNotice } = options;
  refuseStrayOptions(options);
  const clients: HttpClient[] = [];
  const connect = (endpoint: Endpoint, certificatePath?: string): HttpClient => {
    if (certificatePath !== undefined && !endpoint.origin.startsWith('https:')) {
      throw new RunError('usage', `a certificate is given, but ${endpoint.origin} is not https`);
    }
    const certificate =
      certificatePath === undefined ? undefined : readCertificate(certificatePath);
    const settings = { timeoutMs, retries, backoffMs, onNotice, certificate, proxy: options.proxy };
    const client = new HttpClient(endpoint, settings);
    clients.push(client);
    return client;
  };

  const chain: ChainSource[] = [];
  if (rpc !== undefined) {
    chain.push(new NodeRpc(connect(rpcEndpoint(rpc, options), options.rpcCert), onNotice));
  }
  if (dcrdata !== undefined) chain.push(new Dcrdata(connect(parseEndpoint(dcrdata, '--dcrdata'))));
  const site = politeia === undefined ? undefined : parseEndpoint(politeia, '--politeia');
  return {
    chain,
    site: site && new PoliteiaUsers(connect(site, options.politeiaCert)),
    listedUsers: users === undefined ? undefined : readUsersFile(users),
    close: async () => void (await Promise.all(clients.map((client) => client.close()))),
  };
}

function refuseStrayOptions(options: SourceOptions): void {
  const { rpc, rpcUser, rpcPasswordFile, rpcCert, politeia, politeiaCert } = options;
  if (rpc === undefined && (rpcUser ?? rpcPasswordFile ?? rpcCert) !== undefined) {
    throw new RunError('usage', '--rpc-user, --rpc-password-file and --rpc-cert need --rpc');
  }
  if (politeia === undefined && politeiaCert !== undefined) {
    throw new RunError('usage', '--politeia-cert needs --politeia');
  }
}

function rpcEndpoint(url: string, options: SourceOptions): Endpoint {
  const endpoint = parseEndpoint(url, '--rpc');
  const user = options.rpcUser ?? endpoint.credentials?.user;
  const password =
    options.rpcPasswordFile === undefined
      ? endpoint.credentials?.password || options.rpcPassword
      : readPassword(options.rpcPasswordFile);
  if (!user && !password) return endpoint;
  if (!user) throw new RunError('usage', 'the RPC password needs --rpc-user');
  if (!password) {
    const cure = 'set POLITEIA_RPC_PASSWORD, or pass --rpc-password-file';
    throw new RunError('usage', `the RPC user needs a password; ${cure}`);
  }
  return { ...endpoint, credentials: { user, password } };
}
