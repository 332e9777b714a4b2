import { describe, expect, it } from 'vitest';
import { checkContent, checkVersionNumbers } from '../../../src/checks/record/content.js';
import { generalStream, payloadRoot } from '../../builder/index.js';
import { contextWith, countedIn, foundIn, OTHER_TOKEN, server, TOKEN, user } from '../signing.js';
import { proposalOf, recordFile, type Files } from './versions.js';

type Payload = Record<string, string | Buffer>;

const INDEX = { 'index.md': 'Plan\nText' };
const NAMED = { ...INDEX, 'proposalmetadata.json': '{"name":"Other plan"}' };
const NODE = Buffer.alloc(64, 0xff);

interface Case {
  payload?: Payload;
  /** What the record's root is of, and what the author signed. Each defaults to the one before. */
  rooted?: Payload;
  signed?: Payload;
  /** Null for the later form of the author's stream, which has no name. */
  name?: string | null;
  stream?: string;
  files?: Files;
  isVouched?: boolean;
}

function check(given: Case) {
  const {
    payload = INDEX,
    rooted = payload,
    signed = rooted,
    name = 'Plan',
    stream = '00',
  } = given;
  const signing = { token: TOKEN, signer: user, server, timestamp: 1 };
  const isLater = name === null && stream === '00';
  const author = generalStream(signing, isLater ? 2 : 1, name ?? '', payloadRoot(signed));
  const { versions, kind } = proposalOf({
    '1/recordmetadata.json': recordFile({ merkle: payloadRoot(rooted) }),
    [`1/${stream}.metadata.txt`]: author,
    ...Object.fromEntries(
      Object.entries(payload).map(([file, text]) => [`1/payload/${file}`, text]),
    ),
    ...given.files,
  });
  const context = contextWith();
  const verdicts = checkContent(context, versions[0], kind);
  const leftovers: string[] = [];
  context.ledger.settle(
    (doubt) => (leftovers.push(...(doubt.leftovers ?? [])), given.isVouched ?? false),
  );
  const { merkle, author: signature } = verdicts;
  expect(countedIn(context)).toEqual({ merkle: { [merkle]: 1 }, author: { [signature]: 1 } });
  const outcome = [merkle, signature, ...foundIn(context)].join(' ');
  return { outcome, leftovers, findings: context.ledger.findings() };
}

describe('a version', () => {
  const invoice = (text: string): Case => ({ payload: { 'invoice.json': text }, stream: '03' });
  it.each<[string, Case, string]>([
    ['as it was signed', {}, 'verified verified'],
    ['with its name in a file', { payload: NAMED, name: null }, 'verified verified'],
    ['with a changed file', { rooted: NAMED }, 'failed verified merkle.mismatch:1'],
    ['with a changed root', { signed: NAMED }, 'verified failed author.signature:1'],
    [
      'of another proposal',
      {
        files: {
          '1/recordmetadata.json': recordFile({ merkle: payloadRoot(INDEX), token: OTHER_TOKEN }),
        },
      },
      'verified verified token.mismatch:1',
    ],
    ['under another name', { name: 'Scam' }, 'verified verified name.mismatch:1'],
    [
      'under another name than its file gives',
      { payload: NAMED },
      'verified verified name.mismatch:1',
    ],
    [
      'without its record',
      { files: { '1/recordmetadata.json': undefined } },
      'failed failed file.missing',
    ],
    [
      'without its author',
      { files: { '1/00.metadata.txt': undefined } },
      'verified failed file.missing',
    ],
    ['without a payload', { payload: {}, rooted: INDEX }, 'failed verified file.missing'],
    ['without its text', { payload: { 'a.png': 'a' } }, 'verified verified file.missing'],
    ['without any name', { name: null }, 'verified verified file.missing'],
    ['of an invoice', invoice('{"lineitems":[]}'), 'verified verified'],
    ['that poses as an invoice', invoice('{"name":"Plan"}'), 'verified verified file.invalid:1'],
    ['whose text poses as an invoice', invoice('Plan'), 'verified verified file.invalid:1'],
    [
      'of an invoice without its file',
      { payload: { 'a.png': 'a' }, stream: '03' },
      'verified verified file.missing',
    ],
  ])('%s', (_, given, outcome) => expect(check(given).outcome).toBe(outcome));
});

describe('a payload that other files could have given', () => {
  const payload = { ...INDEX, 'a.bin': NODE };
  it.each<[string, Case, string]>([
    ['fails', { payload }, 'failed verified merkle.ambiguous:1'],
    [
      'passes if history vouches',
      { payload, isVouched: true },
      'verified verified merkle.coincidence:1',
    ],
    [
      'fails anyway as the text',
      { payload: { 'index.md': NODE, 'a.png': 'a' }, isVouched: true },
      'failed verified merkle.ambiguous:1 name.mismatch:1',
    ],
    [
      'fails once if its root is wrong too',
      { payload, rooted: INDEX },
      'failed verified merkle.mismatch:1',
    ],
  ])('%s', (_, given, outcome) => expect(check(given).outcome).toBe(outcome));
});

describe('a version with files that its author did not sign', () => {
  const pictures = (count: number) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.png`, `picture ${i}`]));
  const payload = { ...INDEX, ...pictures(3) };
  const signed = { ...INDEX, '1.png': 'picture 1' };
  const FAILED = 'verified failed author.signature:1';

  it('is a warning that names them if history vouches, and never verified', () => {
    expect(check({ payload, signed, isVouched: true })).toMatchObject({
      outcome: 'verified failed author.unsignedFile:1',
      leftovers: [`${TOKEN}/1/payload/0.png`, `${TOKEN}/1/payload/2.png`],
      findings: [
        {
          path: `${TOKEN}/1/00.metadata.txt`,
          message:
            'the author of version 1 signed only some of its files; not signed: "0.png", "2.png"',
        },
      ],
    });
    expect(check({ payload, signed }).outcome).toBe(FAILED);
  });

  it.each<[string, Case, string]>([
    ['the text is unsigned', { payload, signed: pictures(3) }, FAILED],
    [
      'the text is missing',
      { payload: pictures(2), signed: pictures(1) },
      `${FAILED} file.missing`,
    ],
    [
      'the name and links are unsigned',
      { payload: { ...INDEX, 'proposalmetadata.json': '{"name":"Plan"}' }, signed: INDEX },
      FAILED,
    ],
    [
      'a later server wrote it',
      { payload: { ...NAMED, ...pictures(1) }, signed: NAMED, name: null },
      FAILED,
    ],
    [
      'the rest could be an inner node',
      { payload: { ...payload, 'a.bin': NODE }, signed: { ...INDEX, 'a.bin': NODE } },
      'verified failed author.signature:1 merkle.coincidence:1',
    ],
    [
      'its root is wrong',
      { payload, rooted: NAMED, signed },
      'failed failed author.signature:1 merkle.mismatch:1',
    ],
    ['there are too many to try', { payload: { ...INDEX, ...pictures(9) }, signed: INDEX }, FAILED],
  ])('is an error whatever history says if %s', (_, given, outcome) => {
    expect(check({ ...given, isVouched: true }).outcome).toBe(outcome);
  });
});

it.each([
  [[1, 2], []],
  [[], [TOKEN]],
  [[2, 3], [`${TOKEN}/2`]],
  [[1, 3], [`${TOKEN}/3`]],
])('finds the gaps in the versions %j', (numbers, paths) => {
  const context = contextWith();
  const files = Object.fromEntries(numbers.map((n) => [`${n}/recordmetadata.json`, recordFile()]));
  checkVersionNumbers(context, proposalOf(files));
  expect(context.ledger.findings()).toMatchObject(
    paths.map((path) => ({ code: 'version.gap', path })),
  );
});
