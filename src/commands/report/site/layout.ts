/** The frame of every page. */
import type { Report } from '../../../findings/report.js';
import { markup, type Content } from './html.js';

const SITE_VERSION = 1;
export const GENERATOR = '<meta name="generator" content="politeia-archive report';

/** The second line of defence, after escaping: no inline code, and nothing from another host. */
const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img'].map((kind) => `${kind}-src 'self' file:`),
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

export interface Page {
  title: string;
  /** The way from the page to the site's folder. */
  root: '' | '../';
  source: Report['source'];
  /** Labels by section id. */
  sections: Record<string, string>;
  head: Content;
  body: Content;
}

export function layout({ title, root, source, sections, head, body }: Page): string {
  const links = Object.entries(sections).map(
    ([id, label]) => markup`<a href="#${id}">${label}</a>`,
  );
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="generator" content="politeia-archive report ${SITE_VERSION}">
      <meta http-equiv="Content-Security-Policy" content="${POLICY}">
      <meta http-equiv="x-dns-prefetch-control" content="off">
      <meta name="referrer" content="no-referrer">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title}</title>
      <link rel="icon" href="${root}assets/icon.svg">
      <link rel="stylesheet" href="${root}assets/base.css">
      <link rel="stylesheet" href="${root}assets/parts.css">
      <link rel="stylesheet" href="${root}assets/proposal.css">
      <script defer src="${root}assets/table.js"></script>
      <script defer src="${root}assets/chart.umd.min.js"></script>
      <script defer src="${root}assets/chart-theme.js"></script>
      <script defer src="${root}assets/charts.js"></script>
    </head>
    <body>
      <header class="masthead"><div class="wrap">
        <nav>
          <a class="brand" href="${root}index.html"><img src="${root}assets/icon.svg" alt="" width="22" height="22">${root ? 'All proposals' : 'Politeia archive'}</a>
          <span class="links">${links}</span>
        </nav>
        ${head}
      </div></header>
      <main class="wrap">${body}</main>
      <footer class="wrap">
        Made by politeia-archive from ${source.network}, ${source.commit ? markup`commit <code title="${source.commit}">${source.commit.slice(0, 12)}</code>` : 'without git history'}.
        Times are in UTC. An outcome is that of the votes present: the archive does not say whether a vote had ended.
      </footer>
    </body>
    </html>
  `.text;
}
