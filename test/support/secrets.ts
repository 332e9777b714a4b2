/** Gathers all that a command gave out, so that it can be searched for private text. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commentsPlugin } from '../../src/commands/serve/plugins/comments.js';
import { piPlugin, userPlugin } from '../../src/commands/serve/plugins/proposals.js';
import { ticketVotePlugin } from '../../src/commands/serve/plugins/ticketvote.js';
import { createApp } from '../../src/commands/serve/routes.js';
import { filesIn } from './folders.js';
import { CHALLENGE, serve } from './migrations.js';

/** The text, and whatever a run of base64 in it decodes to, wherever in the run that starts. */
export function readingsOf(text: string): string {
  const runs = text.match(/[\w+/]{16,}/g)?.filter((found) => /[^0-9a-f]/.test(found)) ?? [];
  const decoded = runs.flatMap((found) =>
    [0, 1, 2, 3].map((start) => Buffer.from(found.slice(start), 'base64').toString('latin1')),
  );
  return [text, ...decoded].join('\n');
}

export function contentsOf(folder: string): string {
  const files = filesIn(folder);
  return files.map((path) => `${path}\n${readFileSync(join(folder, path), 'latin1')}`).join('\n');
}

const PLUGINS = {
  comments: commentsPlugin,
  pi: piPlugin,
  usermd: userPlugin,
  ticketvote: ticketVotePlugin,
};

/** Asks every route and plugin command of `serve` about each token. A refusal may repeat the token. */
export async function everyReply(
  folder: string,
  tokens: string[],
  user: { userId: string; username: string },
): Promise<string> {
  const { ask, reply, faults, catalog, close } = await serve(folder);
  const { routes } = createApp({ catalog } as never, {} as never);
  const answers: string[] = [];
  for (const token of tokens) {
    const state = catalog.find(token) ? 2 : 1;
    const { userId: userid, username } = user;
    const fields = {
      token,
      tokens: [token],
      requests: [{ token }],
      commentids: [1, 2, 3, 4, 5],
      commentid: 4,
      version: 1,
      state,
      userid,
      page: 1,
    };
    const body = JSON.stringify({ challenge: CHALLENGE, ...fields });
    const heard = (text: string) =>
      answers.push(text.replaceAll(token, '').replaceAll(token.slice(0, 16), ''));
    for (const { method, path } of routes) {
      if (method === 'ALL' || path.startsWith('/api')) continue;
      const route = path.replace(
        /:\w+(?:\{[^/]*\})?/,
        path.startsWith('/v1/user/') ? userid : token,
      );
      const query = path === '/v1/users' ? `?username=${username}` : '';
      heard((await ask(route + query, method === 'GET' ? undefined : body)).text);
    }
    for (const [id, { commands }] of Object.entries(PLUGINS)) {
      for (const name of Object.keys(commands)) {
        const about = id === 'usermd' && name !== 'author' ? '' : token.slice(0, 16);
        heard(JSON.stringify(await reply(id, name, about, fields)));
      }
    }
  }
  await close();
  return [...answers, ...faults.map((fault) => JSON.stringify([fault, String(fault)]))].join('\n');
}
