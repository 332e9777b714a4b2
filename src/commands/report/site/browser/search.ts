/** Searches the texts and comments. The browser builds the index when it is first needed. */
import MiniSearch, { type SearchResult } from 'minisearch';
import { countOf } from '../../../../findings/text.js';
import type { SearchEntry } from '../data-files.js';
import { markup, type Content, type Html } from '../html.js';
import { day, empty, errorBadge } from '../parts.js';
import { SEARCH_ENTRIES } from '../paths.js';
import { answerInput, load } from './load.js';
import { findTerms, fold, WORD } from './words.js';

const MAX_RESULTS = 100;
const [EXCERPT_LEAD, EXCERPT_LENGTH] = [80, 280];

const indexes = new WeakMap<SearchEntry[], MiniSearch>();

function indexOf(entries: SearchEntry[]): MiniSearch {
  let index = indexes.get(entries);
  if (index) return index;
  index = new MiniSearch({
    fields: ['title', 'by', 'text'],
    tokenize: (text) => text.match(WORD) ?? [],
    processTerm: fold,
    searchOptions: { combineWith: 'AND', prefix: (term) => term.length > 2, boost: { title: 3 } },
  });
  index.addAll(
    entries.map(({ name, kind, by, text }, id) => ({
      id,
      title: kind === 'text' ? name : '',
      by,
      text,
    })),
  );
  indexes.set(entries, index);
  return index;
}

function excerpt(text: string, { terms }: SearchResult): Content {
  const found = findTerms(text, terms);
  const first = found[0]?.index ?? 0;
  const near = Math.max(0, first - EXCERPT_LEAD);
  const start = near > 0 ? Math.min(first, text.indexOf(' ', near) + 1 || first) : 0;
  const end = start + EXCERPT_LENGTH;
  let at = start;
  const pieces = found
    .filter(({ index, 0: word }) => index + word.length <= end)
    .map(({ index, 0: word }) => {
      const between = text.slice(at, index);
      at = index + word.length;
      return markup`${between}<mark>${word}</mark>`;
    });
  return [start > 0 && '…', pieces, text.slice(at, end), end < text.length && '…'];
}

function hit(entry: SearchEntry, result: SearchResult): Html {
  const { href, name, kind, number, by, time, text } = entry;
  const what = {
    text: 'Text',
    earlier: `Earlier wording, in version ${number}`,
    comment: `Comment #${number}`,
  };
  // `wording.js` opens the folded version at these words.
  const words =
    kind === 'earlier' && `&${new URLSearchParams({ words: result.terms.join(' ') }).toString()}`;
  return markup`<li>
    <a href="${href}${words}"><bdi>${name}</bdi></a>
    <span class="byline"><span class="tag">${what[kind]}</span> <bdi>${by}</bdi> ${day(time)} ${errorBadge(entry.hasErrors)}</span>
    <p dir="auto">${excerpt(text, result)}</p>
  </li>`;
}

async function answer(question: string): Promise<Html> {
  if (question === '') return markup``;
  const entries = await load<SearchEntry[]>(SEARCH_ENTRIES);
  const results = indexOf(entries).search(question);
  if (results.length === 0) return empty('No text or comment holds all of these words.');
  const hits = results
    .slice(0, MAX_RESULTS)
    .map((result) => hit(entries[result.id as number] as SearchEntry, result));
  return markup`<div class="card"><p class="faint">${countOf(results.length, 'result')}${results.length > MAX_RESULTS && `; these are the best ${MAX_RESULTS}`}</p><ol class="hits">${hits}</ol></div>`;
}

answerInput(document.getElementById('question') as HTMLInputElement, answer);
