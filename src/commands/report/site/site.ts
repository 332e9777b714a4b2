/** The static site: its files, made one proposal at a time. */
import { readdirSync, readFileSync } from 'node:fs';
import { proposalRowOf, type History } from '../../../tables/proposal-tables.js';
import type { Row } from '../../../tables/tables.js';
import { fixedFile, type OutputFile } from '../../../io/output-file.js';
import { Activity } from './activity.js';
import { attachmentsOf } from './attachments.js';
import { GENERATOR } from './layout.js';
import { overviewPage, type SiteContext } from './overview.js';
import { pageOf } from './parts.js';
import { proposalPage } from './proposal-page.js';

/** The build gathers them there. This path is the same from the source and from the built code. */
const ASSETS = new URL('../../../../dist/site/assets/', import.meta.url);
const OWN_FILE =
  /^(?:index\.html|proposals\/[0-9a-f]{64}\.html|files\/[0-9a-f]{64}\.(?:png|jpg|gif|webp|txt|bin))$/;

export const SITE = {
  folders: ['assets', 'files', 'proposals'],
  front: 'index.html',
  isFront: (text: string): boolean => text.includes(GENERATOR),
  ownsFile: (path: string): boolean =>
    OWN_FILE.test(path) || readdirSync(ASSETS).some((name) => path === `assets/${name}`),
  files: siteFiles,
};

async function* siteFiles(
  context: SiteContext,
  histories: AsyncIterable<History>,
): AsyncGenerator<OutputFile> {
  for (const name of readdirSync(ASSETS)) {
    yield fixedFile(`assets/${name}`, readFileSync(new URL(name, ASSETS)));
  }
  const rows: Row<'proposals'>[] = [];
  const activity = new Activity();
  const stored = new Set<string>();
  for await (const history of histories) {
    const { document, verified } = history;
    const withheld = document.status === 'censored' && !context.includeCensored;
    const attachments = withheld ? [] : verified.versions.map(attachmentsOf);
    for (const file of attachments.flat()) {
      if (!stored.has(file.stored)) yield fixedFile(file.stored, file.bytes);
      stored.add(file.stored);
    }
    yield fixedFile(pageOf(document.token), proposalPage(context, history, attachments));
    rows.push(proposalRowOf(document));
    activity.add(history);
  }
  yield fixedFile(SITE.front, overviewPage(context, rows, activity));
}
