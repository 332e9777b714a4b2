/** The frame of every page. */
import { countOf } from '../../../findings/text.js';
import { basisStatement } from './basis.js';
import type { SiteContext } from './context.js';
import { markup, type Content, type Html } from './html.js';
import { FRONT_PAGE, PEOPLE_PAGE, SEARCH_PAGE, TICKETS_PAGE, type Root } from './paths.js';

const SITE_VERSION = 1;
export const GENERATOR = '<meta name="generator" content="politeia-archive report';

/** The Content Security Policy, in case escaping fails: no inline code, and no other host. */
const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img'].map((kind) => `${kind}-src 'self' file:`),
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

export const CHART_SCRIPTS = ['chart.umd.min.js', 'charts.js'];

export interface Page {
  title: string;
  root: Root;
  /** Labels by section id. */
  sections?: Record<string, string>;
  /** Names in `assets/`. */
  scripts?: readonly string[];
  head: Content;
  body: Content;
}

export function plainHeading(title: string, lede: string): Html {
  return markup`<div class="hero single"><div><h1>${title}</h1><p class="lede">${lede}</p></div></div>`;
}

export function layout(context: SiteContext, page: Page): string {
  const { report, hasTickets } = context;
  const { source, counts } = report;
  const { title, root, sections = {}, scripts = [], head, body } = page;
  const pages = Object.entries({
    [FRONT_PAGE]: 'Proposals',
    [PEOPLE_PAGE]: 'People',
    [SEARCH_PAGE]: 'Search',
    ...(hasTickets && { [TICKETS_PAGE]: 'My ticket' }),
  }).map(([path, label]) => markup`<a href="${root}${path}">${label}</a>`);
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
      <link rel="stylesheet" href="${root}assets/lookups.css">
      ${scripts.map((name) => markup`<script defer src="${root}assets/${name}"></script>`)}
    </head>
    <body>
      <header class="masthead"><div class="wrap">
        <nav aria-label="Site">
          <a class="brand" href="${root}index.html"><img src="${root}assets/icon.svg" alt="" width="22" height="22">Politeia archive</a>
          <span class="links">${pages}</span>
        </nav>
        ${head}
        ${links.length > 0 && markup`<nav class="links sections" aria-label="On this page">${links}</nav>`}
      </div></header>
      <main class="wrap">${body}</main>
      <footer class="wrap">
        <p>Made by politeia-archive from ${source.network}, ${source.commit ? markup`commit <code title="${source.commit}">${source.commit.slice(0, 12)}</code>` : 'without git history'}${counts.liveLines !== undefined && `, and ${countOf(counts.liveLines, 'journal line')} in no commit`}.
        Times are in UTC. An outcome is that of the votes present in this copy.</p>
        ${basisStatement(context)}
      </footer>
    </body>
    </html>
  `.text;
}
