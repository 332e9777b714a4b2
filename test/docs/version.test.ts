/** The manual names this release and its formats, so it must change when they do. */
import { expect, it } from 'vitest';
import { BASELINE_VERSION } from '../../src/findings/baseline.js';
import { REPORT_VERSION } from '../../src/findings/report.js';
import { MANIFEST_VERSION } from '../../src/migrated/format/manifest.js';
import { EXPORT_VERSION } from '../../src/tables/names.js';
import { PROJECT } from '../support/cli.js';
import { readJson } from '../support/folders.js';
import { readPage } from '../support/manual.js';

const { name, version } = readJson(PROJECT, 'package.json');
const formats = readPage('docs/reference/formats.md');

it('the README installs the tarball of this release', () => {
  expect(readPage('README.md')).toContain(`npm install -g ./${name}-${version}.tgz`);
});

it('the table of formats is that of this release', () => {
  expect(formats).toContain(`Release ${version.replace(/\.\d+$/, '')} of the tool`);
});

it.each([
  ['A migrated folder', MANIFEST_VERSION],
  ['A baseline', BASELINE_VERSION],
  ['The report', REPORT_VERSION],
  ['An export', EXPORT_VERSION],
])('%s is written in versions up to %i', (format, newest) => {
  const row = formats.split('\n').find((line) => line.startsWith(`| [${format}]`));
  expect(row?.split('|')[3]).toMatch(new RegExp(` ${newest} +$`));
});
