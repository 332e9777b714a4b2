import { expect, it } from 'vitest';
import { Plan } from '../../../src/commands/import/plan.js';
import { loadForOutput, reportOfView } from '../../../src/archive/verification/visibility.js';
import { withInput } from '../../../src/migrated/input.js';
import { smallArchive } from '../../support/archives.js';

const { archive, options, token } = smallArchive();

it.each([
  [29_066, Infinity, undefined],
  [48_000, Infinity, /too large for politeiad to fetch/],
  [1, 100, /max_allowed_packet/],
])('a ballot of %i votes, where a statement takes %d bytes', (votes, maxPayload, refusal) =>
  withInput(archive, options, async (session) => {
    const view = await session.verify();
    view.checked.get(token)!.counts.votes = votes;
    const [plan, proposal] = [new Plan(view, reportOfView(view)), await loadForOutput(view, token)];
    if (refusal) expect(() => plan.add(proposal, maxPayload)).toThrow(refusal);
    else plan.add(proposal, maxPayload);
    expect(plan.tokens).toEqual(refusal ? [] : [token]);
  }),
);
