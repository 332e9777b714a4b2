/** Strangers' Markdown. HTML in it stays text, and the only images are the proposal's own files. */
import MarkdownIt, { type Token } from 'markdown-it';
import { escapeHtml, Html } from './html.js';

const parser = MarkdownIt({ html: false, linkify: true });
const REMOTE = /^(?:https?:\/\/|mailto:)/i;
const LINK_RELATION = 'nofollow noopener noreferrer';

// Every destination is parsed, so that `defuse` decides about all of them in one place.
parser.validateLink = () => true;

/** `images` gives the site's copy of an attachment by its name. */
export function renderMarkdown(
  text: string,
  images: ReadonlyMap<string, string> = new Map(),
): Html {
  const blocks = parser.parse(text, {});
  for (const block of blocks) {
    // The page has its own first two levels.
    if (/^h\d$/.test(block.tag)) block.tag = `h${Math.min(6, Number(block.tag[1]) + 2)}`;
    const alignment = String(block.attrGet('style') ?? '').split(':')[1];
    if (alignment) block.attrs = [['class', `align-${alignment}`]];
    if (block.children) defuse(block.children, images);
  }
  return new Html(parser.renderer.render(blocks, parser.options, {}));
}

function defuse(tokens: readonly Token[], images: ReadonlyMap<string, string>): void {
  let link: Token | undefined;
  for (const token of tokens) {
    if (token.type === 'link_open') {
      const href = String(token.attrGet('href'));
      if (REMOTE.test(href)) token.attrSet('rel', LINK_RELATION);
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
