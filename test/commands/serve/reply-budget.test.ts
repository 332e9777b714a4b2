import { expect, it } from 'vitest';
import { isSmall, ReplyBudget } from '../../../src/commands/serve/reply-budget.js';

const own = (ownBytes: number) => ({ ownBytes, sharedBytes: new Map() });
const ballot = (proposal: object, bytes: number) => ({
  ownBytes: 0,
  sharedBytes: new Map([[proposal, bytes]]),
});
const lasting = () => new AbortController().signal;

it('calls a reply small by all the memory that it keeps in use', () => {
  const limit = 256 * 1024;
  expect([own(limit), own(limit + 1), ballot({}, limit + 1)].map(isSmall)).toEqual([
    true,
    false,
    false,
  ]);
});

it('gives a reply at most half of what is free', () => {
  const budget = new ReplyBudget(100);
  expect([40, 31, 30, 16, 15].map((size) => budget.tryHold(own(size), lasting()))).toEqual([
    true,
    false,
    true,
    false,
    true,
  ]);
  expect(budget.usage).toEqual({ replies: 3, bytes: 85, waiting: 0 });
});

it('lets a reply larger than the budget go alone, or with readers of the same ballot', () => {
  const [budget, proposal] = [new ReplyBudget(100), {}];
  const replies = [ballot(proposal, 500), own(1), ballot({}, 500), ballot(proposal, 500)];
  expect(replies.map((reply) => budget.tryHold(reply, lasting()))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

it('counts a ballot once, until its last reader has left', () => {
  const [budget, proposal] = [new ReplyBudget(100), {}];
  const readers = [new AbortController(), new AbortController()];
  for (const { signal } of readers) budget.tryHold(ballot(proposal, 40), signal);
  const bytes = [budget.usage.bytes];
  for (const reader of readers) bytes.push((reader.abort(), budget.usage.bytes));
  expect(bytes).toEqual([40, 40, 0]);
});

it('holds nothing, and keeps no waiter, for a client that has already left', async () => {
  const budget = new ReplyBudget(100);
  expect(budget.tryHold(own(1), AbortSignal.abort())).toBe(false);
  budget.tryHold(own(100), lasting());
  await budget.waitForRoom(own(1), AbortSignal.abort());
  expect(budget.usage).toEqual({ replies: 1, bytes: 100, waiting: 0 });
});
