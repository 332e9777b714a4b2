/** A proposal's JSON document, in pieces: indented for people, but with one line for each vote. */
import type { ProposalTables } from './proposal-tables.js';

const PIECE_LENGTH = 100_000;

export function documentText(tables: ProposalTables): (Uint8Array | string)[] {
  // The votes are made first and written last. As bytes they wait outside the heap.
  const votes: Uint8Array[] = [];
  let [text, separator] = ['', ''];
  for (const vote of tables.votes()) {
    text += `${separator}\n    ${JSON.stringify(vote)}`;
    separator = ',';
    if (text.length < PIECE_LENGTH) continue;
    votes.push(Buffer.from(text));
    text = '';
  }
  const head = JSON.stringify({ ...tables.document, votes: undefined }, null, 2);
  const end = separator === '' ? ']\n}\n' : '\n  ]\n}\n';
  return [`${head.slice(0, -'\n}'.length)},\n  "votes": [`, ...votes, text + end];
}
