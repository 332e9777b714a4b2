/**
 * One to three alterations at once, under random flags. With every pin, exit 0 means that all that
 * was emitted is true. With fewer, each difference is one that SECURITY.md admits.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withStoredFolder } from '../../../src/migrated/read/open-folder.js';
import { Catalog } from '../../../src/commands/serve/catalog.js';
import { derive, git } from '../../builder/index.js';
import { run } from '../../support/run.js';
import { AUTHOR } from '../../support/archives.js';
import { PROJECT } from '../../support/cli.js';
import { filesIn, readJson, scratch } from '../../support/folders.js';
import {
  FOLDER_ALTERATIONS,
  GIT_ALTERATIONS,
  reseal,
} from '../../support/forgery/copy-alterations.js';
import {
  EVERYTHING,
  FILE_ALTERATIONS,
  type Admission,
  type Dice,
} from '../../support/forgery/file-alterations.js';
import { buildWorld, type Facts } from '../../support/forgery/world.js';
import { RUNS_SLOW_TESTS } from '../../support/slow.js';

const world = buildWorld();
const RUNS = Number(process.env.POLITEIA_TEST_FORGERIES ?? (RUNS_SLOW_TESTS ? 30 : 10));
const DROPPED_COMMITS: Admission = { row: 'The newest commits dropped', affects: EVERYTHING };

class NothingToPick extends Error {}

function diceOf(seed: number): Dice {
  let thrown = 0;
  const number = () => derive('forgery', String(seed), thrown++).readUInt32LE();
  const pick = <T>(items: readonly T[]) => {
    if (items.length === 0) throw new NothingToPick();
    return items[number() % items.length];
  };
  return { number, pick };
}

function factsOfReport({ proposals }): Record<string, Facts> {
  return Object.fromEntries(
    proposals.map(({ token, name, status, vote }) => [
      token,
      { name, status, vote: vote && [vote.eligible, vote.tally], outcome: vote?.outcome ?? null },
    ]),
  );
}

/** As `serve` reads them. */
function factsOfFolder(folder: string): Record<string, Facts> {
  const { proposals } = withStoredFolder(folder, (store) => new Catalog(store));
  return Object.fromEntries(
    proposals.map((proposal) => {
      const { vote } = proposal;
      const comments = proposal.comments();
      const facts: Facts = {
        files: proposal
          .versions()
          .flatMap((n) =>
            proposal.record(n).files.map((file) => `${n}/${file.name} ${file.payload}`),
          )
          .sort(),
        comments: comments.map((c) => [c.commentid, c.parentid, c.deleted ? null : c.comment]),
        scores: comments
          .filter((c) => c.upvotes + c.downvotes > 0)
          .map((c) => [c.commentid, c.upvotes - c.downvotes]),
        vote: vote && [vote.eligible, vote.tally],
        outcome: vote && proposal.outcome(),
      };
      return [proposal.legacyToken, facts];
    }),
  );
}

class Trial {
  readonly story: string[] = [];
  private readonly dice: Dice;
  private readonly folder = scratch();
  private readonly archive = join(this.folder, 'archive');
  private readonly admissions: (Admission & { needsNoGap: boolean })[] = [];
  private readonly pins: Record<'commit' | 'key' | 'evidence', boolean>;
  private evidence = world.evidence;
  private lacksHistory = false;
  /** What the run that wrote the baseline found. The user has read and accepted it. */
  private accepted: Record<string, Facts> | undefined;

  constructor(seed: number) {
    this.dice = diceOf(seed);
    const all = this.chance(2);
    const pin = () => all || this.chance(2);
    this.pins = { commit: all || this.chance(5), key: pin(), evidence: pin() };
    fs.cpSync(world.archive, this.archive, { recursive: true });
  }

  /** Gives whether the user's command passed. */
  async play(): Promise<boolean> {
    const { dice } = this;
    const kinds = [
      'file',
      'file',
      'file',
      'commit',
      'reset',
      'git',
      'git',
      'git',
      'folder',
      'folder',
      'evidence',
      'baseline',
    ];
    const steps = Array.from({ length: dice.pick([1, 2, 2, 3, 3]) }, () => dice.pick(kinds));
    for (const step of steps) await this.alter(step);
    const inFolder = steps.filter((step) => step === 'folder').length;
    const command = inFolder > 0 ? 'check' : dice.pick(['verify', 'verify', 'migrate', 'check']);
    const token = this.chance(3) ? ['--token', dice.pick(Object.values(world.tokens))] : [];
    const [out, report] = ['out', 'report.json'].map((name) => join(this.folder, name));
    let args = [command, this.archive, ...token, ...(command === 'migrate' ? ['--out', out] : [])];
    if (command === 'check') {
      const lenient = [
        ...token,
        ...(this.chance(2) ? ['--allow-errors'] : []),
        ...(this.chance(2) ? ['--evidence', world.evidence] : []),
      ];
      await this.run(['migrate', this.archive, '--out', out, ...world.flags, ...lenient]);
      if (!fs.existsSync(join(out, 'manifest.json'))) return false;
      for (let i = 0; i < inFolder; i++) this.attempt(dice.pick(FOLDER_ALTERATIONS), out);
      this.attempt({ name: 'resealed', apply: reseal }, out);
      args = ['check', out];
    }
    const baseline = this.accepted ? ['--baseline', join(this.folder, 'baseline.json')] : [];
    const { code } = await this.run([...args, ...this.flags(), ...baseline, '--report', report]);
    if (code !== 0) return false;

    const emitted = factsOfReport(readJson(report));
    this.expectTrue(emitted);
    if (command !== 'verify') this.expectTrue(factsOfFolder(out));
    const named =
      command === 'check' ? readJson(out, 'manifest.json').leftOut.map((e) => e.token) : [];
    const gaps = readJson(report)
      .findings.filter((f) => f.code === 'copy.partial')
      .map((f) => f.token);
    for (const due of token.length > 0 ? [token[1]] : Object.keys(world.truth)) {
      const isAccountedFor = due in emitted || [...named, ...gaps].includes(due);
      expect(isAccountedFor || this.mayDiffer('name'), `${due} is gone`).toBe(true);
    }
    return true;
  }

  discard(): void {
    fs.rmSync(this.folder, { recursive: true });
  }

  private async alter(step: string): Promise<void> {
    const { dice, archive } = this;
    if (step === 'file' || step === 'commit') {
      const alteration = dice.pick(FILE_ALTERATIONS);
      const { admitted } = alteration;
      if (!this.attempt(alteration, archive)) return;
      if (admitted) this.admissions.push({ ...admitted, needsNoGap: false });
      const commit = () => [
        git(archive, 'add', '-A'),
        git(archive, ...AUTHOR, 'commit', '-qm', 'Update'),
      ];
      if (step === 'file' || !this.attempt({ name: 'committed', apply: commit }, archive)) return;
      for (const admission of this.admissions) admission.needsNoGap ||= admission.appends === true;
    } else if (step === 'reset') {
      const reset = () => git(archive, 'reset', '-q', '--hard', `HEAD~${1 + (dice.number() % 6)}`);
      if (!this.attempt({ name: 'commits dropped', apply: reset }, archive)) return;
      this.admissions.push({ ...DROPPED_COMMITS, needsNoGap: true });
    } else if (step === 'git') {
      this.attempt(dice.pick(GIT_ALTERATIONS), archive);
      this.lacksHistory = true;
    } else if (step === 'evidence') this.damageEvidence();
    else if (step === 'baseline') await this.acceptDamage();
  }

  /** A transaction whose bytes are changed must be no transaction at all. */
  private damageEvidence(): void {
    this.evidence = join(this.folder, 'evidence');
    fs.cpSync(world.evidence, this.evidence, { recursive: true });
    const shards = filesIn(this.evidence).filter((path) => path.endsWith('.txt'));
    const path = join(this.evidence, this.dice.pick(shards));
    fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(/.\n/, 'f\n'));
    this.story.push('evidence damaged');
  }

  /** The user accepts some damage, behind which the later steps may try to hide. */
  private async acceptDamage(): Promise<void> {
    await this.alter(this.dice.pick(['file', 'git']));
    const [baseline, report] = ['baseline.json', 'known.json'].map((name) =>
      join(this.folder, name),
    );
    const written = ['--write-baseline', baseline, '--report', report];
    const { code } = await this.run(['verify', this.archive, ...this.flags(), ...written]);
    if (code !== 2) this.accepted = factsOfReport(readJson(report));
  }

  private expectTrue(emitted: Record<string, Facts>): void {
    for (const [token, facts] of Object.entries(emitted)) {
      for (const [field, value] of Object.entries(facts)) {
        if (value === 'undetermined' || this.mayDiffer(field as keyof Facts)) continue;
        const known = this.accepted?.[token];
        // A baseline's report shows no texts, so it cannot say which of them the user accepted.
        if (known && (!(field in known) || isDeepStrictEqual(value, known[field]))) continue;
        expect(value, `${field} of ${world.truth[token]?.name}`).toEqual(
          world.truth[token]?.[field],
        );
      }
    }
  }

  private mayDiffer(field: keyof Facts): boolean {
    const isOpen = ({ affects, foundWith, needsNoGap }: Trial['admissions'][number]) =>
      affects.includes(field) &&
      !(foundWith && this.pins[foundWith]) &&
      (needsNoGap || this.lacksHistory);
    return !this.pins.commit && this.admissions.some(isOpen);
  }

  private flags(): string[] {
    const { commit, key, evidence } = this.pins;
    return [
      ...['--network', 'simnet'],
      ...(commit ? ['--expect-commit', world.server.repository.head] : []),
      ...(key ? ['--server-key', world.identity] : []),
      ...(evidence ? ['--evidence', this.evidence] : []),
    ];
  }

  private async run(args: string[]) {
    const result = await run(args);
    this.story.push(`${args.map((arg) => arg.replace(/^\/.*\//, '')).join(' ')}: ${result.code}`);
    expect(result.stderr, 'a crash').not.toContain('--debug');
    return result;
  }

  /** An earlier step can take away what this one needs. */
  private attempt({ name, apply }, folder: string): boolean {
    try {
      apply(folder, world, this.dice);
      this.story.push(name);
      return true;
    } catch {
      this.story.push(`(${name}, in vain)`);
      return false;
    }
  }

  private chance(oneIn: number): boolean {
    return this.dice.number() % oneIn === 0;
  }
}

it('admits only what SECURITY.md lists', () => {
  const docs = fs.readFileSync(join(PROJECT, 'SECURITY.md'), 'utf8');
  const table = docs.slice(docs.indexOf('## What can be altered unnoticed'));
  const rows = [DROPPED_COMMITS, ...FILE_ALTERATIONS.flatMap(({ admitted }) => admitted ?? [])];
  expect(rows.filter(({ row }) => !table.includes(row))).toEqual([]);
});

it('finds the untouched archive true', async () => {
  const out = join(scratch(), 'out');
  await run(['migrate', world.archive, ...world.flags, '--out', out]);
  const [reported, served] = [factsOfReport(readJson(out, 'report.json')), factsOfFolder(out)];
  for (const [token, truth] of Object.entries(world.truth)) {
    expect({ ...reported[token], ...served[token] }).toEqual(truth);
  }
});

it('emits nothing false with exit 0', { timeout: 60_000 + RUNS * 5000 }, async () => {
  let passed = 0;
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const trial = new Trial(seed);
    try {
      passed += Number(await trial.play());
    } catch (error) {
      throw new Error(trial.story.join('\n'), { cause: error });
    } finally {
      trial.discard();
    }
  });
  const seed = Number(process.env.POLITEIA_TEST_SEED ?? 20_181_015);
  await fc.assert(property, { seed, numRuns: RUNS, unbiased: true, endOnFailure: true });
  // A verifier that refused everything would hold the property too.
  expect(passed).toBeGreaterThan(RUNS / 10);
});
