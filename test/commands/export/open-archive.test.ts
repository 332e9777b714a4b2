import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openArchive, type Archive } from '../../../src/index.js';
import { CENSORED_TEXT, LegacyServer } from '../../builder/index.js';
import { PROJECT } from '../../support/cli.js';
import { exported, linesOf } from '../../support/exports.js';
import { alter, readJson, scratch } from '../../support/folders.js';
import { written } from '../../support/scenario.js';
import { itSlow } from '../../support/slow.js';

const server = new LegacyServer({ network: 'simnet' });
const [alice, bob] = [server.user('alice'), server.user('bob')];
const token = server.propose({ name: 'A plan', author: alice });
const damaged = server.propose({ name: 'Another plan', author: bob });
server.comment(token, bob, 'First');
server.censor(token, server.comment(token, bob, CENSORED_TEXT), 'Spam');
server.comment(token, alice, 'A late reply', '1');
server.authorize(token);
const eligible = server.buyTickets(3);
server.startVote(token, { eligible });
for (const ticket of eligible) server.vote(token, ticket, 'yes');
server.hour();
const built = written(server);
alter(join(built.archive, damaged, '1/payload/index.md'), (text) => `${text}!`);

describe('an open archive', () => {
  let archive: Archive;
  let out: string;
  beforeAll(async () => {
    archive = await openArchive(built.archive, built.options);
    ({ out } = await exported(built, { format: ['json', 'jsonl'] }));
  });
  afterAll(() => archive.close());

  it('gives one proposal by its token, a prefix or a URL, several at once', async () => {
    const url = `https://proposals.example/proposals/${token.slice(0, 7)}`;
    const names = [token, token.slice(0, 7).toUpperCase(), url];
    const found = await Promise.all(names.map((name) => archive.proposal(name)));
    expect(found.map((proposal) => proposal.token)).toEqual([token, token, token]);
  });

  it('says why it does not give a proposal', async () => {
    await expect(archive.proposal(damaged)).rejects.toThrow('is left out: it has errors');
    await expect(archive.proposal('0'.repeat(64))).rejects.toThrow("no proposal's token starts");
    await expect(archive.proposal('')).rejects.toThrow("no proposal's token starts");
  });

  it('gives all comments in the order of posting, without censored text', async () => {
    const proposal = await archive.proposal(token);
    const texts = proposal.allComments().map(({ text }) => text);
    expect(texts).toEqual(['First', null, 'A late reply']);
    proposal.allComments().reverse();
    expect(proposal.allComments()).toEqual(linesOf(out, 'comments'));
  });

  it("stringifies a proposal, or a spread of it, as the export's document", async () => {
    const proposal = await archive.proposal(token);
    const document = readJson(out, `proposals/${token}.json`);
    expect(document.votes).toHaveLength(3);
    expect(JSON.stringify(proposal)).toBe(JSON.stringify(document));
    expect(JSON.stringify({ ...proposal })).toBe(JSON.stringify(document));
    expect(structuredClone({ ...proposal, votes: [...proposal.votes()] })).toEqual(document);
  });
});

describe("a user's script", () => {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PROJECT, join(folder, 'node_modules/politeia-archive'), 'junction');
  const open = (jobs: number): string =>
    `openArchive(${JSON.stringify(built.archive)}, ${JSON.stringify({ ...built.options, jobs })})`;

  async function node(...args: string[]) {
    const temporary = scratch();
    const env = { ...process.env, TMPDIR: temporary, TEMP: temporary };
    const options = { cwd: folder, env, timeout: 150_000 };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, options);
    return { stdout, stderr, left: readdirSync(temporary) };
  }

  it('ends in silence without close(), and leaves no temporary folder', async () => {
    writeFileSync(
      join(folder, 'forgetful.mjs'),
      `import { openArchive } from 'politeia-archive';
      const archive = await ${open(2)};
      for (let i = 0; i < 10; i++) await ${open(1)};
      await new Promise((resolve) => setTimeout(resolve, 10));
      console.log((await archive.proposal('${token}')).name);
      await archive.proposals()[Symbol.asyncIterator]().next();`,
    );
    expect(await node('forgetful.mjs')).toEqual({ stdout: 'A plan\n', stderr: '', left: [] });
  });

  itSlow(
    "compiles without Node's types or a recent lib, and `await using` closes the archive",
    async () => {
      writeFileSync(
        join(folder, 'using.mts'),
        `import { openArchive, type Archive } from 'politeia-archive';
      async function opened(): Promise<Archive> {
        await using archive = await ${open(1)};
        console.log([...(await archive.proposal('${token}')).allComments()][0]?.text);
        return archive;
      }
      await (await opened()).proposal('${token}').catch((e: Error) => console.log(e.message));`,
      );
      const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [] };
      writeFileSync(
        join(folder, 'tsconfig.json'),
        JSON.stringify({ compilerOptions: { ...compilerOptions, skipLibCheck: true } }),
      );
      await node(createRequire(import.meta.url).resolve('typescript/lib/tsc.js'));
      expect((await node('using.mjs')).stdout).toBe('First\nthe archive is closed\n');
    },
  );
});
