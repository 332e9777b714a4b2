/** The levels and ids of a text's headings. A prefix keeps the ids apart from the page's own. */
import type { Token } from 'markdown-it';

export function wordsOf({ children }: Token): string {
  const words = (children ?? []).map(({ type, content }) =>
    type.endsWith('break') ? '\n' : content,
  );
  return words.join('');
}

/** `h1` and `h2` belong to the page around the text. */
const TOP_LEVEL = 3;

/** Keeps the outline but skips no level, since a screen reader takes a gap for a lost heading. */
export function relevelHeadings(blocks: readonly Token[]): void {
  const enclosing: string[] = [];
  blocks.forEach((open, i) => {
    if (open.type !== 'heading_open' || open.tag === 'p') return;
    while ((enclosing.at(-1) ?? '') >= open.tag) enclosing.pop();
    const level = Math.min(6, TOP_LEVEL + enclosing.length);
    enclosing.push(open.tag);
    open.tag = (blocks[i + 2] as Token).tag = `h${level}`;
  });
}

/** Authors wrote heading links for GitHub or for Politeia, whose ids differ only in punctuation. */
const lettersAndDigitsOf = (text: string): string =>
  text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Gives the headings ids as GitHub does. Returns a function from a link's fragment to its id. */
export function nameHeadings(
  blocks: readonly Token[],
  prefix: string,
): (fragment: string) => string | undefined {
  const exact = new Set<string>();
  const loose = new Map<string, string>();
  const repeats = new Map<string, number>();
  blocks.forEach((block, i) => {
    if (block.type !== 'heading_open') return;
    const words = wordsOf(blocks[i + 1] as Token).toLowerCase();
    const base = words.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
    let slug = base;
    while (exact.has(slug)) {
      repeats.set(base, (repeats.get(base) ?? 0) + 1);
      slug = `${base}-${repeats.get(base)}`;
    }
    exact.add(slug);
    if (!loose.has(lettersAndDigitsOf(slug))) loose.set(lettersAndDigitsOf(slug), slug);
    block.attrSet('id', prefix + slug);
  });
  return (fragment) => {
    const slug = exact.has(fragment) ? fragment : loose.get(lettersAndDigitsOf(fragment));
    return slug ? prefix + slug : undefined;
  };
}
