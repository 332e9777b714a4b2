/** User ids from politeiawww, which names the owner of a public key without a login. */
import * as z from 'zod';
import type { KnownUser } from '../../../governance/users.js';
import type { HttpClient, Reply } from '../../../io/http.js';
import { jsonOf } from './chain-source.js';

/** politeiawww itself serves /v1. A site that also serves the web pages puts it under /api. */
const ROUTES = ['/v1/users', '/api/v1/users'];
const INVALID_PUBLIC_KEY = 21;

const usersReply = z.object({
  totalmatches: z.number(),
  users: z.array(z.object({ id: z.guid(), username: z.string().optional() })).nullable(),
});
const malformedKey = z.object({ errorcode: z.literal(INVALID_PUBLIC_KEY) });

export class PoliteiaUsers {
  private routes = ROUTES;

  constructor(private readonly http: HttpClient) {}

  /** Undefined for a key that the site does not know. */
  async userOf(publicKey: string): Promise<KnownUser | undefined> {
    let firstReply: Reply | undefined;
    for (const route of this.routes) {
      const reply = await this.http.get(`${route}?publickey=${publicKey}`);
      const json = jsonOf(reply.text);
      if (reply.status === 400 && malformedKey.safeParse(json).success) return undefined;
      if (reply.status === 401 && json !== undefined) {
        throw this.http.failure('it lists users only after a login; use --users');
      }
      const { data } = usersReply.safeParse(json);
      firstReply ??= reply;
      if (reply.status !== 200 || !data) continue;
      this.routes = [route];
      const [user, other] = data.users ?? [];
      if (other) throw this.http.failure(`it names several users for the key ${publicKey}`);
      return user && { id: user.id.toLowerCase(), username: user.username || undefined };
    }
    throw this.http.unexpected(firstReply as Reply);
  }
}
