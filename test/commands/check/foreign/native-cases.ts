/** Inputs in tstore's and vspd's own forms, signed here without the code under test. */
import {
  derive,
  goJson,
  Identity,
  LegacyServer,
  merkleBranch,
  merkleRoot,
  sha256,
  signMessage,
} from '../../../builder/index.js';

export const server = new LegacyServer();
export const ticket = server.buyTicket();
export const vsp = new Identity(derive('vsp'));
export const token = '0123456789abcdef';
const user = server.user('alice');
const serverpublickey = server.identity.publicKey;

const digestOf = (text: string) => sha256(Buffer.from(text)).toString('hex');
export const toBase64 = (hex: string) => Buffer.from(hex, 'hex').toString('base64');
export const walletSign = (message: string) =>
  toBase64(signMessage(server.network, ticket, message));

function signed(message: string, suffix = '') {
  const signature = user.sign(message);
  return {
    publickey: user.publicKey,
    signature,
    timestamp: 1,
    receipt: server.identity.sign(signature + suffix),
  };
}

/** A tree of two leaves, the data first. */
export function stamp(value: object) {
  const data = JSON.stringify(value);
  const [digest, sibling] = [digestOf(data), digestOf('a sibling')];
  const hash = (...hex: string[]) => sha256(Buffer.from(hex.join(''), 'hex')).toString('hex');
  const root = hash('01', hash('00', digest), sibling);
  const collection = [root, digestOf('a stranger')];
  const { Hashes, ...extra } = merkleBranch(collection, root);
  const merkleroot = merkleRoot(collection);
  const merklepath = Hashes.map((bytes) => Buffer.from(bytes).toString('hex'));
  const proofs = [
    {
      type: 'trillian-rfc6962',
      digest,
      merkleroot: root,
      merklepath: [sibling],
      extradata: '{"leafindex":0,"treesize":2}',
    },
    { type: 'dcrtime', digest: root, merkleroot, merklepath, extradata: JSON.stringify(extra) },
  ];
  return { data, digest, txid: digestOf('a transaction'), merkleroot, proofs };
}

export const TEXTS = { 'index.md': 'A plan\n', 'b.txt': 'More' };
const files = Object.entries(TEXTS).map(([name, text]) => ({
  name,
  mime: 'text/plain',
  digest: digestOf(text),
  payload: Buffer.from(text).toString('base64'),
}));
const merkle = merkleRoot(files.map(({ digest }) => digest));
export const censorship = (of: string) => ({
  token: of,
  merkle,
  signature: server.identity.sign(merkle + of),
});
const author = { publickey: user.publicKey, signature: user.sign(merkle) };
const metadata = [
  { userid: user.userId, ...author },
  { token, version: 1, status: 2, reason: 'Fine', ...signed(`${token}12Fine`), receipt: undefined },
].map((payload, i) => ({ pluginid: 'usermd', streamid: i + 1, payload: JSON.stringify(payload) }));

const common = { userid: user.userId, state: 2, token, parentid: 0 };
const comments = [
  {
    ...common,
    commentid: 1,
    version: 1,
    comment: 'Why?',
    extradata: 'x',
    extradatahint: 'y',
    ...signed(`2${token}0Why?xy`),
  },
  { ...common, commentid: 2, version: 2, comment: 'Edited', ...signed(`2${token}02Edited`) },
  {
    ...common,
    commentid: 3,
    version: 0,
    comment: '',
    deleted: true,
    reason: 'Spam',
    ...signed(`2${token}3Spam`),
  },
];
const auth = { token, version: 1, action: 'authorize', ...signed(`${token}1authorize`) };
const params = {
  token,
  version: 1,
  type: 1,
  mask: 3,
  duration: 2016,
  quorumpercentage: 20,
  passpercentage: 60,
  options: [{ id: 'yes', description: 'R&D', bit: 2 }],
};
const startblockhash = digestOf('a block');
const details = {
  params,
  ...signed(digestOf(goJson(params)), startblockhash),
  startblockheight: 1,
  startblockhash,
  endblockheight: 2,
  eligibletickets: [ticket.id],
};
export function castVote(votebit: string) {
  const signature = signMessage(server.network, ticket, token + ticket.id + votebit);
  return {
    token,
    ticket: ticket.id,
    votebit,
    address: ticket.address,
    signature,
    receipt: server.identity.sign(signature),
  };
}

const legacyToken = digestOf('a legacy token');
const change = {
  version: 2,
  newstatus: 4,
  signature: user.sign(`${legacyToken}4`),
  adminpubkey: user.publicKey,
  timestamp: 1,
};
const streams = [
  { id: 0, payload: JSON.stringify({ version: 2, timestamp: 1, ...author }) },
  { id: 2, payload: JSON.stringify(change) },
];

export const CASES = {
  record: {
    record: {
      state: 2,
      status: 2,
      version: 1,
      timestamp: 1,
      metadata,
      files,
      censorshiprecord: censorship(token),
    },
    serverpublickey,
  },
  'record timestamps': {
    recordmetadata: stamp({ token, merkle }),
    metadata: { usermd: { 1: stamp(metadata[0]) } },
    files: { 'index.md': stamp(files[0]) },
  },
  comments: { comments, serverpublickey },
  'comment timestamps': {
    comments: {
      1: { adds: [stamp(comments[0])] },
      3: { adds: [{ ...stamp({}), data: '' }], del: stamp(comments[2]) },
    },
  },
  'comment votes': {
    votes: [{ ...common, commentid: 1, vote: -1, ...signed(`2${token}1-1`) }],
    serverpublickey,
  },
  votes: { auths: [auth], details, votes: [castVote('2')], serverpublickey },
  'vote timestamps': {
    auths: [stamp(auth)],
    details: stamp(details),
    votes: [stamp(castVote('2'))],
  },
  'v1 record': {
    record: {
      status: 4,
      version: '1',
      metadata: streams,
      files,
      censorshiprecord: censorship(legacyToken),
    },
  },
  'censorship record': { censorshiprecord: censorship(legacyToken), files },
  'signed message': {
    address: ticket.address,
    signature: walletSign('It is mine.'),
    message: 'It is mine.',
  },
};

/** As politeiawww gave it, with one file apart from the others. */
export const WEB_PROPOSAL = {
  status: 4,
  ...author,
  files: [files[0]],
  metadata: [{ digest: files[1].digest, hint: 'proposalmetadata', payload: files[1].payload }],
  censorshiprecord: censorship(legacyToken),
  serverPubkey: serverpublickey,
};

export function exchange(era: 2020 | 'now', choice = 'yes') {
  const parsed = { timestamp: 1, tickethash: ticket.id, votechoices: { treasury: choice } };
  const req = JSON.stringify(parsed);
  const request = era === 2020 ? { ...parsed, votingkey: '' } : Buffer.from(req).toString('base64');
  const rsp = JSON.stringify({ timestamp: 2, request });
  return {
    req,
    reqs: walletSign(req),
    rsp,
    rsps: era === 2020 ? vsp.sign(rsp) : toBase64(vsp.sign(rsp)),
  };
}
