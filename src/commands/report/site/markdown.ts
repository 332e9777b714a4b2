/** Renders the archive's untrusted Markdown. HTML in it stays text, and the only images are the proposal's own files. */
import MarkdownIt, { type StateBlock, type Token } from 'markdown-it';
import { nameHeadings, relevelHeadings, wordsOf } from './headings.js';
import { escapeHtml, Html, markup } from './html.js';

const parser = MarkdownIt({ html: false, linkify: true });
const REMOTE = /^(?:https?:\/\/|mailto:)/i;
const LINK_RELATION = 'nofollow noopener noreferrer';

// The parser accepts every link, so that `restrictLinksAndImages` alone decides which are safe.
parser.validateLink = () => true;

/**
 * The most that the HTML may exceed its Markdown, as a factor. A short text could otherwise grow huge,
 * by citing one long link reference thousands of times or by having a wide table's short rows padded.
 */
const MAX_GROWTH = 24;
const SPARE_CHARACTERS = 1024;
/** Roughly what a token's own markup takes. */
const TOKEN_CHARACTERS = 8;

class TooLong extends Error {}

class SizeBudget {
  private left: number;

  constructor(text: string) {
    this.left = text.length * MAX_GROWTH + SPARE_CHARACTERS;
  }

  spend(characters: number): void {
    if ((this.left -= characters) < 0) throw new TooLong();
  }
}

// The parser pads a table's rows as it reads them, so the budget must be enforced during parsing.
parser.block.State = class extends parser.block.State {
  override push(...token: Parameters<StateBlock['push']>): Token {
    (this.env.budget as SizeBudget).spend(TOKEN_CHARACTERS);
    return super.push(...token);
  }
};

/**
 * `images` gives the site's copy of an attachment by its name, and `idPrefix` starts the ids of the
 * headings, which have none without it. A text that would grow out of all proportion is shown as it
 * was typed.
 */
export function renderMarkdown(
  text: string,
  images: ReadonlyMap<string, string> = new Map(),
  idPrefix?: string,
): Html {
  return (
    withinBudget(() => {
      const rendered = render(text, images, idPrefix);
      new SizeBudget(text).spend(rendered.length);
      return new Html(rendered);
    }) ?? markup`<pre class="plain">${text}</pre>`
  );
}

/** The words of a text without its markup, line by line. */
export function plainLines(text: string): string[] {
  const blocks = withinBudget(() => parser.parse(text, { budget: new SizeBudget(text) }));
  const words = blocks?.map((block) => (block.children ? wordsOf(block) : block.content)) ?? [text];
  return words.flatMap((some) => some.split('\n')).filter((line) => line.trim() !== '');
}

/** A version's text without a first line that is its name, which a page has as its title. */
export function bodyOf({ name, text }: { name: string; text: string | null }): string {
  const [firstLine = ''] = (text ?? '').split(/\r?\n/, 1);
  return (text ?? '').slice(firstLine === name ? firstLine.length : 0);
}

function withinBudget<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof TooLong) return undefined;
    throw error;
  }
}

function render(
  text: string,
  images: ReadonlyMap<string, string>,
  idPrefix: string | undefined,
): string {
  const budget = new SizeBudget(text);
  const blocks = parser.parse(text, { budget });
  for (const { attrs } of blocks.flatMap(({ children }) => children ?? [])) {
    for (const [, value] of attrs ?? []) budget.spend(String(value).length);
  }
  const headingId = idPrefix === undefined ? undefined : nameHeadings(blocks, idPrefix);
  const hrefOf = (fragment: string): string | undefined => {
    const id = headingId?.(parser.normalizeLinkText(fragment));
    budget.spend(id?.length ?? 0);
    return id && `#${id}`;
  };
  demoteEmptyLabels(blocks);
  relevelHeadings(blocks);
  for (const block of blocks) {
    // Wide tables and code scroll sideways, which a keyboard can do only with focus.
    if (block.type === 'table_open') block.attrSet('tabindex', '0');
    const alignment = String(block.attrGet('style') ?? '').split(':')[1];
    if (alignment) block.attrs = [['class', `align-${alignment}`]];
    if (block.children) restrictLinksAndImages(block.children, images, hrefOf);
  }
  return parser.renderer
    .render(blocks, parser.options, {})
    .replaceAll('<pre>', '<pre tabindex="0">');
}

/** A screen reader would announce a heading, or a table's header cell, that says nothing. */
function demoteEmptyLabels(blocks: readonly Token[]): void {
  blocks.forEach((open, i) => {
    const plainTag = { heading_open: 'p', th_open: 'td' }[open.type];
    if (!plainTag || wordsOf(blocks[i + 1] as Token).trim() !== '') return;
    open.tag = (blocks[i + 2] as Token).tag = plainTag;
  });
}

function restrictLinksAndImages(
  tokens: readonly Token[],
  images: ReadonlyMap<string, string>,
  hrefOfHeading: (fragment: string) => string | undefined,
): void {
  let link: Token | undefined;
  let linkWords = '';
  for (const token of tokens) {
    linkWords += token.content;
    if (token.type === 'link_open') {
      linkWords = '';
      const href = String(token.attrGet('href'));
      const heading = href.startsWith('#') && hrefOfHeading(href.slice(1));
      if (heading) token.attrSet('href', heading);
      else if (REMOTE.test(href)) token.attrSet('rel', LINK_RELATION);
      else
        Object.assign(token, {
          tag: 'span',
          attrs: [
            ['class', 'inert'],
            ['title', href],
          ],
        });
      link = token;
    } else if (token.type === 'link_close') {
      token.tag = link?.tag ?? token.tag;
      if (link?.tag === 'a' && linkWords.trim() === '') link.attrSet('aria-label', 'Unnamed link');
      link = undefined;
    } else if (token.type === 'image') {
      const source = String(token.attrGet('src'));
      const local = images.get(parser.normalizeLinkText(source).replace(/^\.\//, ''));
      if (local) token.attrSet('src', local);
      else
        Object.assign(token, { type: 'html_inline', content: placeholder(token, source, !link) });
    }
  }
}

function placeholder({ content }: Token, source: string, mayLink: boolean): string {
  const label = escapeHtml(`Image not loaded${content ? `: ${content}` : ''}`);
  return mayLink && REMOTE.test(source)
    ? `<a class="placeholder" rel="${LINK_RELATION}" href="${escapeHtml(source)}">${label}</a>`
    : `<span class="placeholder">${label}</span>`;
}
