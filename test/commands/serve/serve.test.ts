import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { ed25519 } from '@noble/curves/ed25519.js';
import { Agent, request } from 'undici';
import { describe, expect, it } from 'vitest';
import { convertArchive } from '../../../src/commands/convert/convert.js';
import { migrateArchive } from '../../../src/index.js';
import { CENSORED_TEXT, LegacyServer } from '../../builder/index.js';
import { startCli } from '../../support/cli.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { standardArchive, written } from '../../support/scenario.js';
import {
  alterListed,
  CHALLENGE,
  checked,
  renew,
  saved,
  selfSigned,
  serve,
  verifiedIn,
} from '../../support/migrations.js';

const { archive, evidence, identity, options, tokens, truth, server: old } = standardArchive();
const out = join(scratch(), 'out');
await migrateArchive(archive, { ...options, out, evidence, includeCensored: true });
await renew(out, options);
const { ask, post, read, reply, url, publicKey } = await serve(out, { identity });
const v2 = (token: string) => token.slice(0, 16);
const hex = (text: string) => Buffer.from(text, 'hex');
const proposals = Object.values(truth.proposals);

describe('politeiad v2', () => {
  it('signs the challenge on every route', async () => {
    const routes = [
      'records',
      'recordtimestamps',
      'inventory',
      'inventoryordered',
      'plugininventory',
      'pluginreads',
    ];
    for (const route of [
      ...routes.map((name) => `/v2/${name}`),
      '/v1/identity/',
      '/v1/getvetted/',
    ]) {
      const { body } = await post(route, { token: tokens.quiet, state: 2 });
      expect(ed25519.verify(hex(body.response), hex(CHALLENGE), hex(truth.serverKey)), route).toBe(
        true,
      );
    }
    expect((await post('/v1/identity/')).body.publickey).toBe(publicKey);
  });

  it('gives records under each form of token, and leaves out the unknown', async () => {
    const forms = [7, 16, 64].map((length) => tokens.edited.slice(0, length));
    const requests = [...forms, 'fffffff', '../x'].map((token) => ({ token }));
    const { records } = (await post('/v2/records', { requests })).body;
    expect(Object.keys(records).sort()).toEqual(forms);
    for (const record of Object.values(records)) {
      expect(record).toMatchObject({ version: 3, censorshiprecord: { token: v2(tokens.edited) } });
      expect(verifiedIn(await checked({ record }, options))).toEqual({
        merkle: 1,
        author: 1,
        authorization: 1,
        voteStart: 1,
        receipt: 1,
        censorshipRecord: 1,
      });
    }
  });

  it.each<[object, string[] | undefined]>([
    [{ version: 2 }, ['index.md', 'chart.png']],
    [{ Version: 2, FileNames: ['chart.png'] }, ['chart.png']],
    [{ filenames: ['index.md'], omitallfiles: true }, []],
    [{ version: 4 }, undefined],
  ])('selects versions and files: %o', async (fields, names) => {
    const { records } = (
      await post('/v2/records', { requests: [{ token: tokens.edited, ...fields }] })
    ).body;
    expect(records[tokens.edited]?.files.map(({ name }) => name)).toEqual(names);
  });

  it('pages the inventory, newest first', async () => {
    const page = async (number: number) =>
      (await post('/v2/inventoryordered', { state: 2, page: number })).body.tokens;
    const pages = await Promise.all([0, 1, 2, 3].map(page));
    expect(pages.map(({ length }) => length)).toEqual([0, 20, proposals.length - 20, 0]);
    expect(pages.flat().toSorted()).toEqual(proposals.map(({ token }) => v2(token)).sort());
    expect(pages[1][0]).toBe(v2(tokens.unanchored));

    const archived = proposals
      .filter(({ status }) => status === 'archived')
      .map(({ token }) => v2(token));
    const { vetted, unvetted } = (await post('/v2/inventory')).body;
    expect([unvetted, vetted.public.length, vetted.archived.toSorted()]).toEqual([
      {},
      20,
      archived.sort(),
    ]);
    const second = (await post('/v2/inventory', { state: 2, status: 2, page: 2 })).body.vetted;
    expect(second).toEqual({
      public: pages
        .flat()
        .filter((token) => !archived.includes(token))
        .slice(20),
    });
  });

  it.each<[string, object, number]>([
    ['records', { requests: 'all' }, 1],
    ['records', { challenge: 'ab' }, 2],
    ['records', { requests: Array(6).fill({}) }, 19],
    ['records', { padding: 'x'.repeat(256 * 1024) }, 1],
    ['recordnew', { files: 'x'.repeat(1024 * 1024) }, 14],
    ['recordtimestamps', { token: 'xyz' }, 12],
    ['recordtimestamps', { token: 'fffffff' }, 13],
    ['recordtimestamps', { token: tokens.quiet, version: 2 }, 13],
    ['inventory', { state: 3 }, 20],
    ['inventory', { status: 2 }, 20],
    ['inventory', { state: 2, status: 5 }, 21],
    ['inventoryordered', {}, 20],
    ['pluginreads', { cmds: Array(101).fill({}) }, 19],
    ...['recordnew', 'recordedit', 'recordeditmetadata', 'recordsetstatus', 'pluginwrite'].map(
      (route): [string, object, number] => [route, {}, 14],
    ),
  ])('refuses a request to %s (case %#)', async (route, fields, errorcode) => {
    expect(await post(`/v2/${route}`, fields)).toMatchObject({ status: 400, body: { errorcode } });
  });

  it('answers an unknown route as upstream does', async () => {
    expect(await post('/manifest.json')).toMatchObject({ status: 404, body: { code: 0 } });
  });
});

describe('plugins', () => {
  it('refuses one command and answers the others', async () => {
    const token = tokens.discussed;
    const cmds = [
      { token: 'x', id: 'comments', command: 'count' },
      { token: 'fffffff', id: 'pi', command: 'summary' },
      { token, id: 'nothing', command: 'count' },
      { token, id: 'comments', command: 'constructor' },
      { token, id: 'comments', command: 'get', payload: '{' },
      { token, id: 'comments', command: 'count' },
    ];
    const { replies } = (await post('/v2/pluginreads', { cmds })).body;
    expect(replies.map(({ usererror }) => usererror?.errorcode)).toEqual([
      12,
      13,
      17,
      18,
      1,
      undefined,
    ]);
    expect(replies[5]).toEqual({ ...cmds[5], payload: '{"count":9}' });
  });

  it("gives every proposal's comments, likes, tally and ballot", async () => {
    for (const { token, comments, likes, vote, authorizations, status } of proposals) {
      expect((await read('comments', 'getall', token)).comments).toHaveLength(comments);
      expect((await read('comments', 'votes', token)).votes).toHaveLength(likes);
      expect((await read('ticketvote', 'details', token)).auths).toHaveLength(
        authorizations.length,
      );
      const summary = await read('ticketvote', 'summary', token);
      const tally =
        summary.results && Object.fromEntries(summary.results.map(({ id, votes }) => [id, votes]));
      expect(tally).toEqual(status === 'public' ? vote?.tally : undefined);
      const { votes } = readJson(out, v2(token), `${v2(token)}-votes.json`);
      expect((await read('ticketvote', 'results', token)).votes).toEqual(
        votes.sort((a, b) => (a.ticket < b.ticket ? -1 : 1)),
      );
    }
  });

  it.each([
    ['quiet', 1, 'unauthorized', 'under-review'],
    ['unconfirmed', 2, 'authorized', 'vote-authorized'],
    ['runoffTiedA', 4, 'finished', 'vote-started'],
    ['edited', 5, 'approved', 'active'],
    ['rfp', 5, 'approved', 'approved'],
    ['runoffPassingLoser', 6, 'rejected', 'rejected'],
    ['abandoned', 7, 'ineligible', 'abandoned'],
  ])('gives the status of the proposal "%s"', async (role, status, name, piStatus) => {
    expect((await read('ticketvote', 'summary', tokens[role])).status).toBe(status);
    expect((await read('ticketvote', 'inventory', '', { status, page: 1 })).tokens).toEqual({
      [name]: expect.arrayContaining([v2(tokens[role])]),
    });
    expect((await read('ticketvote', 'inventory')).tokens[name]).toContain(v2(tokens[role]));
    expect(await read('pi', 'summary', tokens[role])).toEqual({ summary: { status: piStatus } });
  });

  it('finds submissions, authors, single comments and their votes', async () => {
    const { runoffWinner, runoffPassingLoser, withdrawnSubmission, discussed } = tokens;
    const { submissions } = await read('ticketvote', 'submissions', tokens.rfp);
    expect(submissions.sort()).toEqual(
      [runoffWinner, runoffPassingLoser, withdrawnSubmission].map(v2).sort(),
    );
    const { userId: userid } = old.user('carol');
    expect(await read('usermd', 'author', discussed)).toEqual({ userid });
    const { vetted } = await read('usermd', 'userrecords', '', { userid });
    expect([vetted.includes(v2(discussed)), vetted.includes(v2(tokens.quiet))]).toEqual([
      true,
      false,
    ]);
    expect(
      Object.keys((await read('comments', 'get', discussed, { commentids: [2, 99] })).comments),
    ).toEqual(['2']);
    expect(
      (await read('comments', 'getversion', discussed, { commentid: 2, version: 1 })).comment
        .comment,
    ).toBe('Why?');
    expect((await read('comments', 'votes', discussed, { userid })).votes).toHaveLength(5);
    expect((await read('comments', 'votes', discussed, { page: 2 })).votes).toEqual([]);
    expect(await read('pi', 'billingstatuschanges', discussed)).toEqual({
      billingstatuschanges: [],
    });
  });

  it('pages the timestamps of a ballot by the hundred, and sends its results whole', async () => {
    const server = new LegacyServer();
    const token = server.propose({ name: 'Many votes', author: server.user('alice') });
    const eligible = server.buyTickets(101);
    server.authorize(token);
    server.startVote(token, { eligible });
    for (const ticket of eligible) server.vote(token, ticket, 'yes');
    server.hour();
    const [paths, folder] = [written(server, { git: false }), join(scratch(), 'out')];
    await migrateArchive(paths.archive, { ...paths.options, out: folder });
    const api = await serve(folder);
    const pages = await Promise.all(
      [1, 2, 3].map((votespage) => api.read('ticketvote', 'timestamps', token, { votespage })),
    );
    expect(pages.map(({ votes }) => votes.length)).toEqual([100, 1, 0]);
    const cmds = ['results', 'summary', 'results'].map((command) => ({
      token,
      id: 'ticketvote',
      command,
    }));
    const { replies } = (await api.post('/v2/pluginreads', { cmds })).body;
    expect(replies.map(({ payload }) => JSON.parse(payload).votes?.length)).toEqual([
      101,
      undefined,
      101,
    ]);
    expect(JSON.parse(pages[1].votes[0].data).ticket).toBe(eligible[100].id);
  });

  it('keeps 64-bit masks exact', async () => {
    const token = tokens.wideBits;
    const { mask, options: choices } = old.proposal(token).vote!.terms;
    expect(BigInt(Number(mask))).not.toBe(mask);
    expect((await reply('ticketvote', 'details', token)).payload).toContain(`"mask":${mask},`);
    expect((await read('ticketvote', 'timestamps', token)).details.data).toContain(
      `"mask":${mask},`,
    );
    expect((await (await fetch(`${url}/v2/vote/${token}`)).json()).vote).toContain(
      `"mask":${mask},`,
    );
    for (const { bits } of choices)
      expect((await reply('ticketvote', 'summary', token)).payload).toContain(`"votebit":${bits},`);
  });
});

describe('censored text', () => {
  it('of a comment is in the folder, and in no reply', async () => {
    const token = tokens.discussed;
    expect(readFileSync(join(out, v2(token), `${v2(token)}-comments.json`), 'utf8')).toContain(
      CENSORED_TEXT,
    );
    const payload = { commentids: [8], includevotes: true, commentid: 8, version: 0 };
    const replies = await Promise.all([
      ...['get', 'getall', 'getversion', 'timestamps'].map((command) =>
        reply('comments', command, token, payload),
      ),
      post('/v2/recordtimestamps', { token }),
      post('/v1/getvetted/', { token }),
      ...['comments', 'timestamps'].map((route) =>
        post(`/comments/v1/${route}`, { token, ...payload }),
      ),
    ]);
    expect(replies.slice(4).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect(JSON.stringify(replies)).not.toContain(CENSORED_TEXT);
    expect(JSON.parse(replies[0].payload).comments[8]).toMatchObject({
      deleted: true,
      comment: '',
    });
    expect(replies[2].pluginerror).toMatchObject({ pluginid: 'comments', errorcode: 6 });
    expect(JSON.parse(replies[3].payload).comments[8]).toMatchObject({
      adds: [],
      del: { txid: expect.stringMatching(/\w{64}/) },
    });
  });

  it('of a record is withheld from every version', async () => {
    const [copy, token] = [copyOf(out), v2(tokens.edited)];
    alterListed(copy, `${token}/${token}-v3.json`, (text) =>
      text.replace('"status":2', '"status":3'),
    );
    const { payload } = readJson(out, token, `${token}-v1.json`).record.files[0];
    for (const [folder, shown] of [
      [out, true],
      [copy, false],
    ] as const) {
      const api = await serve(folder);
      const original = await serve(folder, { originalTimestamps: true });
      for (const { text } of [
        await api.post('/v2/records', { requests: [{ token, version: 1 }] }),
        await api.post('/v2/recordtimestamps', { token, version: 1 }),
        await original.post('/v2/recordtimestamps', { token, version: 1 }),
        await api.post('/v1/getvetted/', { token, version: '1' }),
        await api.post('/records/v1/details', { token, version: 1 }),
        await api.post('/records/v1/timestamps', { token, version: 1 }),
        await api.ask(`/v1/proposals/${token}?version=1`),
      ]) {
        expect([text.includes(payload), text.includes('Marketing plan')]).toEqual([shown, shown]);
      }
      // This route decodes the name that the derived file holds.
      const { proposals } = (await api.post('/v1/proposals/batch', { tokens: [token] })).body;
      expect(proposals[0].name !== '').toBe(shown);
    }
  });
});

describe('the old routes', () => {
  const stream = (token: string, version: number, id: number) =>
    readFileSync(
      join(archive, token, String(version), `${String(id).padStart(2, '0')}.metadata.txt`),
      'utf8',
    );

  it('give the original streams and status numbers', async () => {
    const { body } = await post('/v1/getvetted/', { token: tokens.edited });
    expect(body.record).toMatchObject({
      status: 4,
      version: '3',
      censorshiprecord: { token: tokens.edited },
    });
    expect(body.record.metadata).toEqual(
      [0, 2, 7, 13, 14, 15].map((id) => ({ id, payload: stream(tokens.edited, 3, id) })),
    );
    expect(await checked(body, options)).toMatchObject({
      ok: true,
      kind: 'v1 record',
      checks: { censorshipRecord: { verified: 1 } },
    });
    const statusOf = async (fields: object) =>
      (await post('/v1/getvetted/', fields)).body.record.status;
    expect(await statusOf({ token: tokens.abandoned })).toBe(6);
    expect(await statusOf({ token: 'f'.repeat(64) })).toBe(1);
    expect(await statusOf({ token: tokens.edited, version: '9' })).toBe(1);
    expect((await post('/v1/newrecord/')).body).toEqual({
      errorcode: 8,
      errorcontext: ['record is locked'],
    });
  });

  it('give a vote as it was signed', async () => {
    const get = async (token: string) => (await fetch(`${url}/v2/vote/${token}`)).json();
    const details = await get(tokens.edited);
    expect(stream(tokens.edited, 3, 14)).toContain(`"vote":${details.vote}`);
    expect(details).toMatchObject({
      version: 2,
      eligibletickets: JSON.parse(stream(tokens.edited, 3, 15)).eligibletickets,
    });
    expect(JSON.parse((await get(tokens.earliest)).vote)).not.toHaveProperty('type');
    expect([(await get(tokens.quiet)).errorcode, (await get('f'.repeat(64))).errorcode]).toEqual([
      42, 6,
    ]);
  });
});

describe('politeiawww', () => {
  const www = async (route: string, fields: object = {}) =>
    (await post(`/api${route}`, fields)).body;
  const get = async (route: string) => (await ask(`/api/v1${route}`)).body;
  const decoded = (files: { name: string; payload: string }[], name: string) =>
    JSON.parse(
      Buffer.from(
        files.find((file) => file.name === name)?.payload ?? btoa('null'),
        'base64',
      ).toString(),
    );

  it.each(['/', '/api', '/api/', '/v1/version', '/api/v1/version/'])(
    'gives its version and CSRF tokens at %s',
    async (path) => {
      const response = await fetch(url + path);
      expect(await response.json()).toMatchObject({
        version: 1,
        route: '/v1',
        pubkey: truth.serverKey,
        testnet: true,
        mode: 'piwww',
      });
      expect(response.headers.get('x-csrf-token')).toHaveLength(88);
      expect(response.headers.get('set-cookie')).toMatch(/^_gorilla_csrf=.*Path=\/; HttpOnly/);
    },
  );

  it('gives policies, with or without a body', async () => {
    expect((await ask('/records/v1/policy', '')).body).toEqual({
      recordspagesize: 5,
      inventorypagesize: 20,
    });
    expect(await www('/comments/v1/policy')).toMatchObject({ lengthmax: 8000, countpagesize: 10 });
    expect(await www('/ticketvote/v1/policy')).toMatchObject({ summariespagesize: 5 });
    expect((await www('/pi/v1/policy')).domains).toContain('research');
    expect(await get('/policy')).toMatchObject({ tokenprefixlength: 7, paywallenabled: false });
  });

  it('gives every proposal the files, links and comment texts that convert writes', async () => {
    const legacyDir = join(scratch(), 'converted');
    await convertArchive(archive, { ...options, legacyDir, evidence });
    const linked: string[] = [];
    for (const { token } of proposals) {
      const { Files, ProposalMetadata, VoteMetadata, CommentAdds } = readJson(
        legacyDir,
        `${token}.json`,
      );
      const { files } = (await www('/records/v1/details', { token })).record;
      expect(files.slice(0, VoteMetadata ? -2 : -1)).toEqual(Files);
      expect(decoded(files, 'proposalmetadata.json')).toEqual({
        ...ProposalMetadata,
        legacytoken: token,
      });
      const linkto = VoteMetadata?.linkto && v2(VoteMetadata.linkto);
      expect(decoded(files, 'votemetadata.json')).toEqual(
        VoteMetadata && { ...VoteMetadata, linkto },
      );
      if (linkto) linked.push(token);
      const texts = (list) => Object.fromEntries(list.map((c) => [c.commentid, c.comment]));
      expect(texts((await www('/comments/v1/comments', { token })).comments)).toEqual(
        texts(CommentAdds),
      );
    }
    expect(linked).toContain(tokens.runoffWinner);
  });

  it("adds the files on politeiad's routes only when asked to", async () => {
    const token = tokens.rfp;
    const requests = [{ token, filenames: ['votemetadata.json'] }];
    const filesAt = async (send: typeof post, route: string) =>
      (await send(route, { requests })).body.records[token].files;
    const flagged = await serve(out, { forPoliteiawww: true });
    const files = await filesAt(post, '/records/v1/records');
    expect(files).toHaveLength(1);
    expect(await filesAt(flagged.post, '/v2/records')).toEqual(files);
    expect(await filesAt(post, '/v2/records')).toEqual([]);
    expect(
      (await www('/records/v1/records', { requests: [{ token }] })).records[token].files,
    ).toEqual([]);
  });

  it('pages its inventories as politeiad does', async () => {
    const fields = { state: 2, status: 2, page: 2 };
    const [ordered, byStatus] = [
      await post('/v2/inventoryordered', fields),
      await post('/v2/inventory', fields),
    ];
    expect(await www('/records/v1/inventoryordered', fields)).toEqual({
      tokens: ordered.body.tokens,
    });
    expect(await www('/records/v1/inventory', fields)).toEqual({
      unvetted: {},
      vetted: byStatus.body.vetted,
    });
    const { tokens: vetted, bestblock } = await read('ticketvote', 'inventory');
    expect(await www('/ticketvote/v1/inventory', { status: 99 })).toEqual({ vetted, bestblock });
    expect((await get('/proposals/vetted')).proposals).toHaveLength(20);
    expect((await get('/proposals/votestatus')).votesstatus).toHaveLength(20);
    expect(await get('/proposals/activevote')).toEqual({ votes: [] });
  });

  it('gives a vote on the new routes and the old', async () => {
    const token = tokens.edited;
    const { votes } = await read('ticketvote', 'results', token);
    const { vote } = await read('ticketvote', 'details', token);
    expect(await www('/ticketvote/v1/results', { token })).toEqual({ votes });
    expect((await www('/ticketvote/v1/details', { token })).vote).toEqual(vote);
    expect(await get(`/proposals/${token}/votes`)).toMatchObject({
      castvotes: votes.map(({ ticket, votebit }) => ({ ticket, votebit })),
      startvotereply: {
        endheight: String(vote.endblockheight),
        eligibletickets: vote.eligibletickets,
      },
    });
    expect(await get(`/proposals/${token}/votestatus`)).toMatchObject({
      status: 4,
      totalvotes: votes.length,
    });
    expect(Object.keys(await www('/ticketvote/v1/timestamps', { token }))).toEqual([
      'auths',
      'details',
    ]);
    expect(await www('/ticketvote/v1/details', { token: tokens.quiet })).toEqual({
      auths: [],
      vote: null,
    });
    expect((await get(`/proposals/${tokens.quiet}/votes`)).castvotes).toBeNull();
    const { mask } = old.proposal(tokens.wideBits).vote!.terms;
    expect((await ask(`/v1/proposals/${tokens.wideBits}/votes`)).text).toContain(`"mask":${mask},`);
  });

  it('names no outcome that the folder cannot confirm, on any route', async () => {
    const copy = copyOf(out);
    const token = v2(tokens.runoffWinner);
    alter(join(copy, 'manifest.json'), (text) =>
      text.replace('"partial": false', '"partial": true'),
    );
    const outcomesAt = async (api: { ask: typeof ask; post: typeof post }) => {
      const summary = async (route: string) =>
        (await api.post(route, { tokens: [token, 'x'] })).body.summaries[token];
      const { approved, rejected } = (await api.ask('/v1/proposals/tokeninventory')).body;
      return [
        (await summary('/ticketvote/v1/summaries')).status,
        (await summary('/pi/v1/summaries')).status,
        (await summary('/v1/proposals/batchvotesummary')).approved,
        (await api.post('/ticketvote/v1/inventory')).body.vetted.approved.includes(token),
        [...approved, ...rejected].includes(token),
      ];
    };
    expect(await outcomesAt({ ask, post })).toEqual([5, 'active', true, true, true]);
    expect(await outcomesAt(await serve(copy))).toEqual([
      4,
      'vote-started',
      undefined,
      false,
      false,
    ]);
  });

  it('gives an old-style proposal its links and dates', async () => {
    const { proposal } = await get(`/proposals/${tokens.rfp}`);
    expect(proposal).toMatchObject({
      status: 4,
      linkedfrom: expect.arrayContaining([v2(tokens.runoffWinner)]),
    });
    expect(proposal.files.map(({ name }) => name)).toEqual(['index.md']);
    const {
      proposals: [winner, abandoned],
    } = await www('/v1/proposals/batch', {
      tokens: [tokens.runoffWinner, 'fffffff', tokens.abandoned],
    });
    expect(winner).toMatchObject({ linkto: v2(tokens.rfp), files: [] });
    expect(abandoned).toMatchObject({ status: 6, statuschangemessage: expect.any(String) });
    expect(abandoned.abandonedat).toBeGreaterThan(abandoned.publishedat);
  });

  it('names users as the evidence does', async () => {
    const { userId: id, publicKey: key } = old.user('carol');
    expect((await www('/records/v1/details', { token: tokens.discussed })).record.username).toBe(
      'carol',
    );
    expect(
      (await www('/comments/v1/votes', { token: tokens.discussed, userid: id })).votes[0].username,
    ).toBe('carol');
    expect((await www('/records/v1/userrecords', { userid: id })).vetted).toContain(
      v2(tokens.discussed),
    );
    expect((await get(`/user/${id}`)).user).toMatchObject({
      username: 'carol',
      identities: expect.arrayContaining([{ pubkey: key, isactive: false }]),
    });
    for (const query of ['Username=CAROL', `publickey=${key}`]) {
      expect(await get(`/users?${query}`)).toEqual({
        totalmatches: 1,
        users: [{ id, username: 'carol' }],
      });
    }
    for (const query of ['', `username=alice&publickey=${key}`, `publickey=${'1'.repeat(64)}`]) {
      expect((await get(`/users?${query}`)).totalmatches).toBe(0);
    }
  });

  it('withholds what an unvetted record holds', async () => {
    const [copy, token] = [copyOf(out), v2(tokens.quiet)];
    alterListed(copy, `${token}/${token}-v1.json`, (text) =>
      text.replace('"state":2,"status":2', '"state":1,"status":1'),
    );
    const api = await serve(copy);
    expect((await api.post('/records/v1/details', { token })).body.record.files).toEqual([]);
    expect((await api.post('/records/v1/timestamps', { token })).text).not.toMatch(/"data":"[^"]/);
    expect((await api.post('/records/v1/inventoryordered', { state: 1, page: 1 })).body).toEqual({
      tokens: [],
    });
    expect((await api.post('/records/v1/inventory')).body.unvetted).toEqual({});
    expect((await api.ask(`/v1/proposals/${token}`)).body.ErrorCode).toBe(6);
  });

  it.each<[string, object, number]>([
    ['records/v1/details', { token: 1 }, 1],
    ['records/v1/details', { token: 'x' }, 13],
    ['records/v1/timestamps', { token: 'x' }, 12],
    ['records/v1/inventory', { status: 2 }, 16],
    ['records/v1/inventory', { state: 2, status: 5 }, 17],
    ['records/v1/records', { requests: Array(6).fill({}) }, 20],
    ['records/v1/new', { files: 'x'.repeat(1024 * 1024) }, 14],
    ['comments/v1/comments', { token: 'x' }, 6],
    ['comments/v1/timestamps', { token: 'x', commentids: [1] }, 7],
    ['comments/v1/timestamps', { commentids: Array(101).fill(1) }, 9],
    ['comments/v1/count', { tokens: Array(11).fill('') }, 9],
    ['comments/v1/new', {}, 8],
    ['ticketvote/v1/results', { token: 'fffffff' }, 4],
    ['ticketvote/v1/submissions', {}, 6],
    ['ticketvote/v1/summaries', { tokens: Array(6).fill('') }, 7],
    ['ticketvote/v1/castballot', {}, 5],
    ['pi/v1/summaries', { padding: 'x'.repeat(256 * 1024) }, 1],
    ['pi/v1/billingstatuschanges', { tokens: Array(6).fill('') }, 5],
    ['pi/v1/setbillingstatus', {}, 1],
  ])('refuses a request to %s (case %#)', async (route, fields, errorcode) => {
    for (const prefix of ['/', '/api/']) {
      expect(await post(prefix + route, fields)).toMatchObject({
        status: 400,
        body: { errorcode },
      });
    }
  });

  it.each<[string, string | undefined, number, number]>([
    ['proposals/fffffff', undefined, 400, 6],
    [`proposals/${tokens.quiet}?version=x`, undefined, 400, 6],
    ['proposals/vetted?page=2', undefined, 400, 24],
    ['proposals/batch', '{', 400, 24],
    ['proposals/batchvotesummary', JSON.stringify({ tokens: Array(21).fill('') }), 400, 61],
    ['users?publickey=zz', undefined, 400, 21],
    ['users?username=x', undefined, 400, 32],
    [`user/${'z'.repeat(36)}`, undefined, 400, 24],
    ['user/00000000-0000-0000-0000-000000000000', undefined, 400, 27],
    ['user/me', undefined, 401, 29],
    ['login', '{}', 400, 41],
    ['proposals/castvotes', '{}', 400, 41],
  ])('refuses a request to /v1 (case %#)', async (route, body, status, ErrorCode) => {
    expect(await ask(`/v1/${route}`, body)).toMatchObject({ status, body: { ErrorCode } });
  });
});

describe('serve', () => {
  it('answers 500 for a damaged file, and goes on', async () => {
    const [copy, token] = [copyOf(out), v2(tokens.edited)];
    const path = join(copy, token, `${token}-votes.json`);
    const api = await serve(copy);
    truncateSync(path, readFileSync(path).length - 200);
    expect(
      (
        await api.post('/v2/pluginreads', {
          cmds: [{ token, id: 'ticketvote', command: 'results' }],
        })
      ).status,
    ).toBe(500);
    expect(api.faults).toMatchObject([{ path: `${token}/${token}-votes.json` }]);
    for (const prefix of ['', '/api']) {
      expect((await api.post(`${prefix}/ticketvote/v1/details`, { token })).status).toBe(500);
      expect((await api.ask(`${prefix}/v1/proposals/${token}/votes`)).status).toBe(500);
    }
    expect(api.faults).toHaveLength(5);
    await expect(serve(copy)).rejects.toThrow(/votes.json is damaged: its SHA-256/);
    expect(await api.read('comments', 'count', token)).toEqual({ count: 3 });
  });

  it.each<[object, RegExp]>([
    [{ listen: 'somewhere' }, /must be HOST:PORT/],
    [{ listen: '127.0.0.1:70000' }, /must be HOST:PORT/],
    [{ listen: new URL(url).port }, /the port is in use/],
    [{ cert: identity }, /go together/],
    [{ cert: identity, key: identity }, /not a certificate and its key/],
    [{ identity: saved('{}') }, /cannot use the identity/],
  ])('does not start with bad options (case %#)', async (bad, cause) => {
    await expect(serve(out, bad)).rejects.toThrow(cause);
  });

  it.skipIf(spawnSync('openssl', ['version']).status !== 0)('speaks TLS', async () => {
    const { cert, key } = selfSigned();
    const api = await serve(out, { cert, key });
    const dispatcher = new Agent({ connect: { ca: readFileSync(cert) } });
    const { body } = await request(`${api.url}/v2/vote/${tokens.edited}`, { dispatcher });
    expect([api.url.slice(0, 6), await body.json()]).toMatchObject(['https:', { version: 2 }]);
    await dispatcher.close();
  });

  it('says that it checks no signature, and announces its temporary key and loopback address', async () => {
    const child = startCli(['serve', out, '--listen', '0']);
    try {
      const [said] = (await once(child.stdout, 'data')).map(String);
      expect(said).toContain('run check on it first');
      expect(said).toContain(`Receipt key  ${truth.serverKey}`);
      const [, key, address] =
        /(\w{64}) \(temporary[^]*(http:\/\/127\.0\.0\.1:\d+)/.exec(said) ?? [];
      const answer = await fetch(`${address}/v1/identity/`, {
        method: 'POST',
        body: JSON.stringify({ challenge: CHALLENGE }),
      });
      expect((await answer.json()).publickey).toBe(key);
    } finally {
      child.kill();
    }
  });
});
