/** For a search result in an earlier wording: opens that version's text, and marks the words. */
import { findTerms } from './words.js';

function markTerms(prose: Element, terms: readonly string[]): void {
  const walker = document.createTreeWalker(prose, NodeFilter.SHOW_TEXT);
  const texts: Text[] = [];
  while (walker.nextNode()) texts.push(walker.currentNode as Text);
  for (const text of texts) {
    // Marking splits the node, which keeps the positions of the words before the mark.
    for (const { index, 0: word } of findTerms(text.data, terms).reverse()) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      range.surroundContents(document.createElement('mark'));
    }
  }
}

function showWording(): void {
  const [version = '', words] = location.hash.slice(1).split('&');
  const terms = new URLSearchParams(words).get('words')?.split(' ');
  const prose = document.getElementById(version)?.querySelector('.prose');
  if (!terms || !prose) return;
  prose.closest('details')?.setAttribute('open', '');
  markTerms(prose, terms);
  // The page has the newest text first. The result was found in a line that no later text has.
  const texts = [...document.querySelectorAll('#text .prose, .version .prose')];
  const later = texts.slice(0, texts.indexOf(prose)).map(({ textContent }) => textContent);
  const marks = [...prose.querySelectorAll('mark')];
  const isGone = (mark: Element): boolean => {
    const block = mark.closest('p, li, tr, pre, h3, h4, h5, h6')?.textContent ?? '';
    return !later.some((text) => text.includes(block));
  };
  (marks.find(isGone) ?? marks[0] ?? prose).scrollIntoView({ block: 'center' });
}

addEventListener('hashchange', showWording);
showWording();
