/** A forger edits what format 3 adds to a migrated folder, and keeps the manifest's digests right. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { checkPath } from '../../../src/index.js';
import { prettyJson } from '../../../src/findings/report.js';
import type { Manifest } from '../../../src/migrated/format/manifest.js';
import { git } from '../../builder/index.js';
import { stoppedServer } from '../../support/data-folders.js';
import { copyOf, readJson } from '../../support/folders.js';
import { alterListed } from '../../support/migrations.js';
import { codesOf } from '../../support/scenario.js';

const { server, tokens, unvetted, options, migrate } = stoppedServer();
const { voted, edited, censored } = tokens;
let original: string;
beforeAll(async () => {
  original = (await migrate({ includeUnpublished: true })).out;
});

async function errorsAfter(forge: (out: string) => void, more = {}): Promise<string[]> {
  const out = copyOf(original);
  forge(out);
  return codesOf(await checkPath(out, { ...options, includeUnpublished: true, ...more }));
}

const inManifest = (change: (manifest: Manifest) => unknown) => (out: string) => {
  const manifest = readJson(out, 'manifest.json');
  change(manifest);
  writeFileSync(join(out, 'manifest.json'), prettyJson(manifest));
};

/** Changes a text in each of a record's original objects, and leaves their ids. */
const inOriginals = (token: string, from: string, to: string) => (out: string) =>
  alterListed(out, `${token.slice(0, 16)}/${token.slice(0, 16)}-originals.json`, (text) =>
    text.replace(/"([\w+/]+=*)"/g, (whole, encoded: string) => {
      const content = Buffer.from(encoded, 'base64').toString('latin1');
      return content.includes(from) ? `"${btoa(content.replace(from, to))}"` : whole;
    }),
  );

it('passes as it was written, but under no pinned commit', async () => {
  const untouched = inManifest(() => undefined);
  expect(await errorsAfter(untouched)).toEqual([]);
  const pins = { includeUnpublished: false, expectCommit: server.repository.head };
  const { findings } = await checkPath(original, { ...options, ...pins });
  expect(findings).toContainEqual(
    expect.objectContaining({ code: 'history.unpinned', path: 'manifest.json' }),
  );
});

it.each<[string, (out: string) => void, string]>([
  ['no warning', inManifest((manifest) => delete manifest.doNotPublish), 'output.modified'],
  ['an older format', inManifest((manifest) => (manifest.formatVersion = 1)), 'output.modified'],
  ['a higher count', inManifest(({ unpublished }) => (unpublished!.count = 3)), 'output.modified'],
  [
    'a record that is not listed',
    inManifest(({ unpublished }) => delete unpublished!.branches[edited]),
    'output.unexpected',
  ],
  [
    'a record that is listed as published',
    inManifest((manifest) => {
      delete manifest.unpublished!.branches[edited];
      manifest.tokens[edited] = edited.slice(0, 16);
    }),
    'history.added',
  ],
  [
    'a branch that ends before its censoring',
    inManifest(({ unpublished }) => {
      unpublished!.branches[censored] = git(unvetted, 'rev-parse', `${censored}~1`).trim();
    }),
    'output.modified',
  ],
  [
    'a published record that is listed as a branch',
    inManifest(({ unpublished }) => (unpublished!.branches[voted] = server.repository.head)),
    'output.invalid',
  ],
  [
    "an absent record that would hide a published one's findings",
    inManifest(({ leftOut }) => {
      const token = voted.slice(0, 16).padEnd(64, '0');
      leftOut.push({ token, reason: 'notSelected', unpublished: true });
    }),
    'output.invalid',
  ],
  ['an altered earlier text', inOriginals(edited, 'first text', 'other text'), 'history.corrupt'],
  [
    'an altered live line',
    inOriginals(voted, 'A late answer', 'A fake answer'),
    'comment.signature',
  ],
])('fails with %s', async (_, forge, code) => {
  expect(await errorsAfter(forge)).toContain(code);
});
