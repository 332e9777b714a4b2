/** A proposal's JSON document, in pieces: indented for people, but with one line for each vote. */
import type { Proposal } from '../documents.js';

export function* documentText(proposal: Proposal): Generator<string> {
  const head = JSON.stringify({ ...proposal, votes: undefined }, null, 2);
  yield `${head.slice(0, -'\n}'.length)},\n  "votes": [`;
  let separator = '';
  for (const vote of proposal.votes()) {
    yield `${separator}\n    ${JSON.stringify(vote)}`;
    separator = ',';
  }
  yield separator === '' ? ']\n}\n' : '\n  ]\n}\n';
}
