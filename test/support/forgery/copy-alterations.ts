/** Changes to git's objects and to a migrated folder. None of them alone may change a result. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { git } from '../../builder/index.js';
import { filesIn, readJson, sha256Of } from '../folders.js';
import { mutateValue } from '../mutate.js';
import type { Dice } from './file-alterations.js';
import type { World } from './world.js';

export interface Alteration {
  name: string;
  apply(folder: string, world: World, dice: Dice): void;
}

export function objectPath(archive: string, id: string): string {
  return join(archive, '.git/objects', id.slice(0, 2), id.slice(2));
}

function objectOfHead(archive: string, type: string, dice: Dice): string {
  const listed = git(archive, 'ls-tree', '-r', '-t', 'HEAD');
  const ids = [...listed.matchAll(new RegExp(`${type} (\\w+)`, 'g'))].map(([, id]) => id);
  return objectPath(archive, dice.pick(ids));
}

export const GIT_ALTERATIONS: Alteration[] = [
  { name: 'no history', apply: (archive) => fs.rmSync(join(archive, '.git'), { recursive: true }) },
  {
    name: 'a tree of HEAD removed',
    apply: (archive, _, dice) => fs.rmSync(objectOfHead(archive, 'tree', dice)),
  },
  {
    name: "a tree of every proposal's journals removed",
    apply(archive) {
      const trees = git(archive, 'ls-tree', '-r', '-t', 'HEAD').matchAll(
        /tree (\w+)\t.*plugins$/gm,
      );
      for (const [, id] of trees) fs.rmSync(objectPath(archive, id), { force: true });
    },
  },
  {
    name: 'a tree of HEAD damaged',
    apply(archive, _, dice) {
      const path = objectOfHead(archive, 'tree', dice);
      fs.rmSync(path);
      fs.copyFileSync(objectPath(archive, git(archive, 'rev-parse', 'HEAD').trim()), path);
    },
  },
  {
    name: 'any object removed',
    apply(archive, _, dice) {
      const objects = join(archive, '.git/objects');
      fs.rmSync(join(objects, dice.pick(filesIn(objects))));
    },
  },
  {
    name: 'the clone made sparse, without one blob',
    apply(archive, _, dice) {
      git(archive, 'config', 'core.sparseCheckout', 'true');
      fs.rmSync(objectOfHead(archive, 'blob', dice));
    },
  },
  {
    name: 'the clone made shallow',
    apply(archive) {
      const [head, parent] = git(archive, 'rev-parse', 'HEAD', 'HEAD^').split('\n');
      fs.writeFileSync(join(archive, '.git/shallow'), `${head}\n`);
      fs.rmSync(objectPath(archive, parent));
    },
  },
];

export function editJson(
  folder: string,
  name: string,
  change: (json: ReturnType<typeof readJson>) => unknown,
): void {
  const json = readJson(folder, name);
  change(json);
  fs.writeFileSync(join(folder, name), `${JSON.stringify(json, null, 2)}\n`);
}

/** What any forger of a migrated folder does last. */
export function reseal(folder: string): void {
  editJson(folder, 'manifest.json', ({ files }) => {
    for (const path of Object.keys(files)) {
      if (fs.existsSync(join(folder, path))) files[path] = sha256Of(join(folder, path));
      else delete files[path];
    }
  });
}

function anyValue(pattern: RegExp) {
  return (folder: string, _: World, dice: Dice) => {
    const path = join(folder, dice.pick(filesIn(folder).filter((name) => pattern.test(name))));
    const { text } = mutateValue(fs.readFileSync(path, 'latin1'), dice.number(), dice.number());
    fs.writeFileSync(path, text, 'latin1');
  };
}

function leaveOut(folder: string, token: string, dice: Dice): void {
  const reason = dice.pick(['errors', 'errors', 'notSelected', 'unavailable']);
  editJson(folder, 'manifest.json', (manifest) => {
    delete manifest.tokens[token];
    manifest.leftOut.push({ token, reason });
    manifest.leftOut.sort((a, b) => (a.token < b.token ? -1 : 1));
  });
  editJson(folder, 'report.json', (report) => {
    const [first] = report.proposals;
    report.proposals = report.proposals.filter((proposal) => proposal.token !== token);
    if (reason !== 'errors') return;
    report.ok = false;
    report.findings.push({ code: 'file.missing', severity: 'error', token, message: '' });
    report.proposals.push({ ...first, token, hasErrors: true });
    report.proposals.sort((a, b) => (a.token < b.token ? -1 : 1));
  });
}

export const FOLDER_ALTERATIONS: Alteration[] = [
  { name: 'a value of the manifest', apply: anyValue(/^manifest/) },
  { name: 'a value of the report', apply: anyValue(/^report/) },
  { name: 'a value of the evidence', apply: anyValue(/^evidence/) },
  { name: 'a value of any file', apply: anyValue(/^[0-9a-f]{16}\/|^archive/) },
  {
    name: 'a made-up proposal left out',
    apply: (folder, _, dice) => leaveOut(folder, 'f'.repeat(64), dice),
  },
  {
    name: 'the winner left out',
    apply(folder, { tokens }, dice) {
      fs.rmSync(join(folder, tokens.winner.slice(0, 16)), { recursive: true });
      leaveOut(folder, tokens.winner, dice);
    },
  },
  {
    name: "the runoff's outcomes swapped",
    apply: (folder, { tokens }) =>
      editJson(folder, 'report.json', ({ proposals }) => {
        for (const { token, vote } of proposals) {
          if (token === tokens.winner && vote) vote.outcome = 'rejected';
          if (token === tokens.loser && vote) vote.outcome = 'approved';
        }
      }),
  },
  {
    name: 'a tally raised',
    apply: (folder, _, dice) =>
      editJson(folder, 'report.json', ({ proposals }) => {
        dice.pick<{ vote: { tally: { yes: number } } }>(
          proposals.filter(({ vote }) => vote),
        ).vote.tally.yes += 5;
      }),
  },
];
