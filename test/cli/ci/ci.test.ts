import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import MarkdownIt from 'markdown-it';
import { describe, expect, it, onTestFinished } from 'vitest';
import { alter, copyOf, hashesOf, readJson, scratch } from '../../support/folders.js';
import { run } from '../../support/run.js';
import { put, smallArchive } from '../../support/archives.js';
import { itOnPosix } from '../../support/platform.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { recordOf } from '../../../src/findings/catalogue.js';
import { writeDataFolder } from '../../builder/data-folder.js';
import { stoppedServerScenario } from '../../builder/scenario/stopped-server.js';

const { archive: clean, flags, paths, token, identity } = smallArchive();
const EMPTY_BASELINE = { kind: 'politeia-archive baseline', formatVersion: 1, findings: [] };
const broken = copyOf(clean);
alter(join(broken, paths.comments), (text) => text.replace('Second', 'Secund'));
const repaired = copyOf(clean);
alter(join(repaired, paths.ballot), (text) => `${text}\n`);

async function inCi(archive: string, ...more: string[]) {
  const [junit, summary] = [join(scratch(), 'new/junit.xml'), join(scratch(), 'summary.md')];
  put(summary, 'An earlier step\n\n');
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: dirname(archive),
    GITHUB_STEP_SUMMARY: summary,
  };
  const result = await run(['verify', archive, ...flags, '--junit', junit, ...more], env);
  const xml = readFileSync(junit, 'utf8');
  expect(XMLValidator.validate(xml)).toBe(true);
  const { testsuites } = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    isArray: (name) => name === 'testsuite' || name === 'testcase',
  }).parse(xml);
  const cases = testsuites.testsuite.flatMap((suite) => suite.testcase);
  expect(Number(testsuites.tests)).toBe(cases.length);
  expect(Math.sign(Number(testsuites.failures))).toBe(result.code);
  expect(Object.keys(testsuites).sort()).toEqual([
    'errors',
    'failures',
    'name',
    'tests',
    'testsuite',
  ]);
  const outcomeOf = (name: string) => {
    const found = cases.find((candidate) => candidate.name.startsWith(name));
    return found.failure ? 'failure' : found.skipped ? 'skipped' : 'passed';
  };
  const commands = result.stdout.split('\n').filter((line) => /^\s*::|##\w*\[/.test(line));
  return { ...result, xml, outcomeOf, commands, summary: readFileSync(summary, 'utf8') };
}

describe('in CI', () => {
  it('a clean archive passes, and what was not checked is no pass', async () => {
    const { code, outcomeOf, commands, summary } = await inCi(clean, '--strict');
    expect([code, commands]).toEqual([0, []]);
    expect(['merkle', 'voteSigner', 'censor'].map(outcomeOf)).toEqual([
      'passed',
      'skipped',
      'skipped',
    ]);
    expect(summary).toMatch(/^An earlier step\n\n## politeia-archive: passed/);
    expect(summary).toContain(
      '- Votes signed by their ticket (voteSigner): 2 not checked. That needs',
    );
  });

  it('an error is a failure, and an annotation on its line', async () => {
    const { code, outcomeOf, commands, summary, xml } = await inCi(broken);
    expect([code, outcomeOf('comment'), outcomeOf('comment.signature')]).toEqual([
      1,
      'failure',
      'failure',
    ]);
    const annotation = commands.find((line) => line.includes('(comment.signature)'));
    expect(annotation).toContain(
      `::error file=copy/${paths.comments},line=2,title=A comment's signature is wrong (comment.signature)::`,
    );
    const nextStep = `Next step: ${recordOf('comment.signature')?.nextStep}`;
    for (const text of [annotation, summary, xml]) expect(text).toContain(nextStep);
    expect(xml).toContain('message="Comments: 1 verified, 1 failed."');
    expect(summary.match(/^#.*/gm)).toEqual([
      '## politeia-archive: failed',
      '### Why the run failed',
      '### What was read',
      '### Checks',
    ]);
  });

  it('an accepted error is skipped, never passed', async () => {
    const { code, outcomeOf, commands, summary } = await inCi(
      broken,
      '--write-baseline',
      join(scratch(), 'b'),
    );
    expect([code, outcomeOf('comment'), outcomeOf('comment.signature')]).toEqual([
      0,
      'skipped',
      'skipped',
    ]);
    expect(commands.join('\n')).toMatch(
      /^::notice .*title=accepted%3A .*\(comment\.signature\)::/m,
    );
    expect(summary).toMatch(/### Accepted by the baseline\n\n.*\(error `comment.signature`\)/);
  });

  it('a warning fails only under --strict', async () => {
    expect(await inCi(repaired)).toMatchObject({
      code: 0,
      commands: [expect.stringMatching(/^::warning /)],
    });
    const strict = await inCi(repaired, '--strict');
    expect(strict).toMatchObject({ code: 1, commands: [expect.stringMatching(/^::error /)] });
    expect(strict.stdout).toContain('1 warning, which --strict refuses');
  });

  it('many errors give ten annotations, with the true count', async () => {
    const archive = copyOf(clean);
    alter(join(archive, paths.ballot), (text) => text + 'x\n'.repeat(500));
    const { commands } = await inCi(archive);
    expect([commands.length, commands[9]]).toEqual([
      10,
      expect.stringContaining('492 more findings'),
    ]);
  });

  it('the proposals that were left out are among the ten', async () => {
    const archive = copyOf(clean);
    alter(join(archive, paths.ballot), (text) => text + 'x\n'.repeat(9));
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: '' };
    const { stdout } = await run(
      ['migrate', archive, ...flags, '--out', join(scratch(), 'out')],
      env,
    );
    const errors = stdout.match(/^::error.*/gm) ?? [];
    expect(errors.slice(8)).toEqual([
      expect.stringContaining('2 more findings'),
      expect.stringContaining('Left out'),
    ]);
  });

  it("an archive's text stays text", async () => {
    const archive = copyOf(clean);
    const nasty = '\x1b[2J\x07\x9b\u202e\uffff,%0A"&]]><img src=x>`|[a](b)`@all';
    for (const name of ['::stop-commands::x', 'a ##[error]b', `z\n::error::${nasty}`]) {
      put(join(archive, name), '');
    }
    put(join(archive, token, '1', nasty), '');
    const { stdout, stderr, xml, summary, commands } = await inCi(archive);
    expect(stdout + stderr + xml + summary).not.toMatch(/(?!\n)[\p{Cc}\u202e\uffff]/u);
    expect(commands).toHaveLength(5);
    for (const line of commands) {
      expect(line).toMatch(/^::(error|warning) file=[^,:]+,title=[^,:]+::/);
      expect(line).not.toMatch(/%0A/);
    }
    expect(new MarkdownIt({ html: true }).render(summary)).not.toMatch(/<img|<a /);
  });

  it('nothing is annotated elsewhere', async () => {
    const summary = join(scratch(), 'summary.md');
    const { stdout } = await run(['verify', broken, ...flags], { GITHUB_STEP_SUMMARY: summary });
    expect([stdout.includes('::'), existsSync(summary)]).toEqual([false, false]);
  });
});

describe('an annotation names the file and line', () => {
  const annotationsOf = async (args: string[], workspace: string) =>
    (await run(args, { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: workspace })).stdout;

  it("of a data folder's live journal, which lies beside vetted/", async () => {
    const home = scratch();
    const { journals } = writeDataFolder(stoppedServerScenario().server, home);
    const [journal = ''] = readdirSync(journals)
      .map((name) => join(journals, name, 'comments.journal'))
      .filter(existsSync);
    alter(journal, (text) => `x${text}`);
    expect(await annotationsOf(['verify', home, '--network', 'simnet'], home)).toContain(
      `::error file=${relative(home, journal).replaceAll('\\', '/')},line=1,`,
    );
  });

  it('of a single file that check was given', async () => {
    const folder = scratch();
    const file = join(folder, 'comments.journal');
    put(file, readFileSync(join(broken, paths.comments)));
    expect(await annotationsOf(['check', file, ...flags], folder)).toContain(
      '::error file=comments.journal,line=2,',
    );
  });

  it("of a migration's own file", async () => {
    const folder = scratch();
    await run(['migrate', clean, ...flags, '--out', join(folder, 'out')]);
    const file = `out/${token.slice(0, 16)}/stray`;
    put(join(folder, file), '');
    expect(await annotationsOf(['check', join(folder, 'out'), ...flags], folder)).toContain(
      `::error file=${file},`,
    );
  });
});

describeRealData("the CI guide's command, on an archive that lost its newest commits", () => {
  it('fails, and its log alone says what happened and what to do', async () => {
    const archive = cloneReal('testnet3');
    const git = (...args: string[]) =>
      execFileSync('git', ['-C', archive, ...args], { encoding: 'utf8' }).trim();
    const trueHead = git('rev-parse', 'HEAD');
    git('reset', '--hard', 'HEAD~149');
    const results = scratch();
    const inResults = (name: string) => join(results, name);
    put(inResults('baseline.json'), JSON.stringify(EMPTY_BASELINE));
    const { code, stdout } = await run(
      [
        ...['verify', archive, '--network', 'testnet3', '--expect-commit', trueHead, '--strict'],
        ...['--baseline', inResults('baseline.json'), '--require', 'history,anchor'],
        ...['--junit', inResults('junit.xml'), '--report', inResults('report.json')],
      ],
      { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: inResults('summary.md') },
    );
    expect(code).toBe(1);
    expect(stdout).toContain('Content      36 proposals');
    expect(stdout).toMatch(/^1 error found/m);
    const [annotation] = stdout.match(/^::error .*/gm) ?? [];
    for (const text of [stdout, annotation, readFileSync(inResults('summary.md'), 'utf8')]) {
      expect(text).toContain('The archive is not at the expected commit');
      expect(text).toContain(
        `expected commit ${trueHead}, but the history that ends at ${git('rev-parse', 'HEAD')} does not contain it: its anchors fit, so its newest commits were dropped`,
      );
      expect(text).toMatch(/Next step: .* do not update the pin: clone the archive again/);
    }
  });
});

it('colours a terminal, unless NO_COLOR is set', async () => {
  const hasColour = async (env: Record<string, string>) =>
    (await run(['verify', clean, ...flags], { TERM: 'xterm', ...env })).stdout.includes('\x1b[');
  const { isTTY } = process.stdout;
  onTestFinished(() => void (process.stdout.isTTY = isTTY));
  process.stdout.isTTY = false;
  expect(await hasColour({ NO_COLOR: '' })).toBe(false);
  process.stdout.isTTY = true;
  expect([await hasColour({ NO_COLOR: '' }), await hasColour({ NO_COLOR: '1' })]).toEqual([
    true,
    false,
  ]);
});

describe('reports are never written', async () => {
  const migrated = join(scratch(), 'out');
  await run(['migrate', clean, ...flags, '--out', migrated]);

  itOnPosix.each(['--report', '--junit', '--write-baseline'])(
    'by %s over what must stay',
    async (flag) => {
      const archive = copyOf(clean);
      const [outside, fresh] = [scratch(), join(scratch(), 'out')];
      put(join(outside, 'victim'), 'mine');
      symlinkSync(archive, join(outside, 'in'));
      symlinkSync(join(outside, 'victim'), join(archive, 'results'));
      const before = [archive, migrated].map(hashesOf);
      for (const args of [
        ['verify', archive, flag, join(archive, 'new/file')],
        ['verify', join(archive, token), flag, join(archive, 'file')],
        ['verify', archive, flag, join(outside, 'in/file')],
        ['verify', archive, flag, join(archive, 'results')],
        ['verify', archive, flag, join(migrated, 'file')],
        ['verify', archive, flag, identity],
        ['verify', archive, flag, outside],
        ['check', migrated, flag, join(migrated, 'report.json')],
        ['migrate', archive, '--out', fresh, flag, join(fresh, 'file')],
      ]) {
        expect(await run([...args, ...flags]), args.join(' ')).toMatchObject({
          code: 2,
          stdout: '',
        });
      }
      expect([archive, migrated].map(hashesOf)).toEqual(before);
      expect([readFileSync(join(outside, 'victim'), 'utf8'), existsSync(fresh)]).toEqual([
        'mine',
        false,
      ]);
    },
  );

  it('by the job summary, into the archive', async () => {
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(clean, 'summary.md') };
    const { code, stderr } = await run(['verify', clean, ...flags], env);
    expect([code, existsSync(env.GITHUB_STEP_SUMMARY)]).toEqual([0, false]);
    expect(stderr).toContain('no job summary was written');
  });

  itOnPosix("in place of the user's own link", async () => {
    const [link, file] = [join(scratch(), 'link'), join(scratch(), 'file')];
    put(file, '');
    symlinkSync(file, link);
    await run(['verify', clean, ...flags, '--report', link]);
    expect([lstatSync(link).isSymbolicLink(), readJson(file).ok]).toEqual([true, true]);
  });
});
