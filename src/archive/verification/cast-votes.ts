/** A checked ballot's votes in their v2 form, rendered a batch at a time on the workers. */
import { RESULT_BYTES } from '../../checks/vote/signatures.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { startEagerly } from '../../io/output-file.js';
import { linesOf } from '../../legacy/journal.js';
import { ballotBatches } from '../workers/journal-work.js';
import type { View } from './visibility.js';

/** How many batches are rendered before they are asked for. Most ballots have no more than this. */
const RENDERED_AHEAD = 32;

/** Gives the votes in order, as pieces of JSON. It can be called again. */
export type CastVotes = () => AsyncIterable<Uint8Array>;

/** The workers start at once. `gap` is put before each vote. */
export function renderCastVotes(view: View, proposal: VerifiedProposal, gap: string): CastVotes {
  const { pool, pins } = view.run;
  const { file, growth } = proposal.journals.ballot;
  const ballot = view.checked.get(proposal.token)?.ballot;
  if (!file || !ballot) return () => yieldInOrder([], []);
  const renderers = ballotBatches(file.bytes).batches.map(
    ({ start, end, firstRow, rows }) =>
      () => {
        const bytes = file.bytes.subarray(start, end);
        const times = [...linesOf(bytes)].map(
          (line) => growth.addedBy(start + line.end)?.time ?? 0,
        );
        const endRow = firstRow + rows;
        const text = pool.run('renderVotes', {
          bytes,
          signatures: ballot.signatures.slice(firstRow * RESULT_BYTES, endRow * RESULT_BYTES),
          marks: ballot.marks.slice(firstRow, endRow),
          times: new Float64Array(times),
          network: pins.network.name,
          gap,
        });
        // If the caller stops reading early, this batch's failure must not be an unhandled rejection.
        text.catch(() => undefined);
        return text;
      },
  );
  return startEagerly(() => {
    const started = renderers.slice(0, RENDERED_AHEAD).map((render) => render());
    return yieldInOrder(started, renderers.slice(RENDERED_AHEAD));
  });
}

async function* yieldInOrder(
  started: Promise<Uint8Array>[],
  waiting: (() => Promise<Uint8Array>)[],
): AsyncGenerator<Uint8Array> {
  for (let next; (next = started.shift());) {
    const render = waiting.shift();
    if (render) started.push(render());
    yield await next;
  }
}
