/** The changes between two versions, as a page shows them. The browser's scripts use this file too. */
import { changesBetween, type ComparedVersion } from '../../../tables/version-changes.js';
import type { Fact, Passage } from '../../../tables/version-changes.js';
import { markup, type Content, type Html } from './html.js';
import { shortText } from './parts.js';

const TAGS = { before: 'del', removed: 'del', after: 'ins', added: 'ins', file: 'code' };

export function comparison(before: ComparedVersion, after: ComparedVersion): Html {
  const { facts, hunks } = changesBetween(before, after);
  const rows = hunks.map(
    ({ line, passages }) => markup`<div class="where">Line ${line}</div>${passages.map(row)}`,
  );
  return markup`${facts.length > 0 && markup`<ul class="facts">${facts.map(item)}</ul>`}
    ${rows.length > 0 && markup`<div class="diff">${rows}</div>`}`;
}

function item(fact: Fact): Html {
  const parts = fact.map((part) =>
    typeof part === 'string' ? part : tagged(part.role, markup`<bdi>${shortText(part.text)}</bdi>`),
  );
  return markup`<li>${parts}</li>`;
}

function row({ kind, pieces }: Passage): Html {
  const words = pieces.map(({ text, isMarked }) =>
    isMarked && kind !== 'same' ? tagged(kind, text) : text,
  );
  return markup`<div class="${kind}">${words}</div>`;
}

function tagged(role: keyof typeof TAGS, content: Content): Html {
  return markup`<${TAGS[role]}>${content}</${TAGS[role]}>`;
}
