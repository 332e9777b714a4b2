/** dcrtime's v2 batch routes (https://github.com/decred/dcrtime/tree/0418c838/api/v2). */
import * as z from 'zod';
import { chainProofProblem } from '../../checks/history/anchors.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { HttpClient } from '../../io/http.js';
import { parseJson } from '../../io/json.js';
import { decode, hex64 } from '../../io/shape.js';
import { chainProof, type ChainProof } from '../../legacy/anchor-files.js';

const CLIENT_ID = 'politeia-archive';
const BATCH = 200;
const RESULT = { ok: 1, exists: 2, notFound: 3 } as const;
const NO_TRANSACTION = '0'.repeat(64);

const submitted = z.object({ digests: z.array(hex64), results: z.array(z.int()) });
const found = z.object({
  digests: z.array(
    z.object({ digest: hex64, result: z.int(), chaininformation: z.unknown().optional() }),
  ),
});

type DigestState =
  | { state: 'unknown' | 'pending' }
  | { state: 'confirmed'; proof: ChainProof }
  | { state: 'refused'; problem: string };

export class Dcrtime {
  constructor(private readonly http: HttpClient) {}

  /** Submitting twice is safe: dcrtime keeps the first timestamp of a digest that it already has. */
  async submit(digests: readonly string[]): Promise<void> {
    for (const batch of batchesOf(digests)) {
      const reply = await this.ask('/v2/timestamp/batch', batch, submitted);
      const results = new Map(reply.digests.map((digest, i) => [digest, reply.results[i]]));
      for (const digest of batch) {
        const result = results.get(digest);
        if (result === RESULT.ok || result === RESULT.exists) continue;
        throw this.http.failure(`it did not accept ${digest} (result ${result ?? 'missing'})`);
      }
    }
  }

  /** A proof is given only if it leads from its digest to the root that it states. */
  async statesOf(digests: readonly string[]): Promise<Map<string, DigestState>> {
    const states = new Map<string, DigestState>();
    for (const batch of batchesOf(digests)) {
      const reply = await this.ask('/v2/verify/batch', batch, found);
      const answers = new Map(reply.digests.map((answer) => [answer.digest, answer]));
      for (const digest of batch) states.set(digest, judge(answers.get(digest)));
    }
    return states;
  }

  private async ask<T>(route: string, digests: string[], shape: z.ZodType<T>): Promise<T> {
    const reply = await this.http.post(route, { id: CLIENT_ID, digests });
    if (reply.status !== 200) throw this.http.unexpected(reply);
    const parsed = attempt(() => decode(shape, parseJson(reply.text)));
    if (!(parsed instanceof FormatError)) return parsed;
    throw this.http.failure(`its reply is not dcrtime's: ${parsed.message}`);
  }
}

function judge(answer: z.output<typeof found>['digests'][number] | undefined): DigestState {
  const refused = (problem: string): DigestState => ({ state: 'refused', problem });
  if (!answer) return refused('the reply leaves it out');
  if (answer.result === RESULT.notFound) return { state: 'unknown' };
  if (answer.result !== RESULT.ok) return refused(`its result is ${answer.result}`);
  const proof = attempt(() => decode(chainProof, answer.chaininformation));
  if (proof instanceof FormatError) return refused(proof.message);
  // The time stays zero until the transaction has enough confirmations.
  if (proof.chainTime === 0) return { state: 'pending' };
  if (proof.transaction === NO_TRANSACTION) return refused('it has a time, but no transaction');
  const problem = chainProofProblem(answer.digest, proof);
  return problem ? refused(problem) : { state: 'confirmed', proof };
}

function* batchesOf(digests: readonly string[]): Generator<string[]> {
  for (let at = 0; at < digests.length; at += BATCH) yield digests.slice(at, at + BATCH);
}
