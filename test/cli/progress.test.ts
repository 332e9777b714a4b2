import { describe, expect, it } from 'vitest';
import { describeProgress } from '../../src/cli/progress.js';

describe('progress', () => {
  it('gives the rate and the time left', () => {
    const progress = { phase: 'verifying', done: 23, total: 115, votes: 240_000 };
    expect(describeProgress(progress, 20)).toBe('verifying 23/115, 12,000 votes/s, 1:20 left');
  });

  it('gives hours where that many are left', () => {
    const progress = { phase: 'blocks', done: 30, total: 11_145 };
    expect(describeProgress(progress, 10)).toBe('blocks 30/11,145, 3.0/s, 1:01:45 left');
  });
});
