import { expect, it } from 'vitest';
import { Admission } from '../../../src/commands/serve/admission.js';
import type { Exchange } from '../../../src/commands/serve/connections.js';
import { ReplyBudget } from '../../../src/commands/serve/reply-budget.js';
import { encodeReply } from '../../../src/commands/serve/reply.js';

const LARGE = { text: 'x'.repeat(300_000) };

function recordingAdmission() {
  const [admission, built] = [new Admission(new ReplyBudget()), [] as string[]];
  const admit = (route: string, value: object, ended = new AbortController().signal) => {
    const exchange: Exchange = { ended, noteProgress() {}, withoutDeadline: (work) => work() };
    return admission.admit(route, exchange, () => (built.push(route), encodeReply(value)));
  };
  return { admit, built };
}

it('builds a small reply ahead of the large ones that were asked for before it', async () => {
  const { admit, built } = recordingAdmission();
  await Promise.all([...[1, 2, 3].map(() => admit('large', LARGE)), admit('small', {})]);
  expect(built).toEqual(['large', 'small', 'large', 'large']);
});

it('builds nothing for a client that leaves before its turn', async () => {
  const [{ admit, built }, leaving] = [recordingAdmission(), new AbortController()];
  await admit('large', LARGE);
  const reply = admit('large', LARGE, leaving.signal);
  leaving.abort();
  expect([await reply, built]).toEqual([undefined, ['large']]);
});
