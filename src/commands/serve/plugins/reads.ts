/**
 * politeiad v2: batches of plugin commands. A command that is refused does not stop the others.
 * https://github.com/decred/politeia/tree/26def75a/politeiad/plugins
 */
import type * as z from 'zod';
import { formatMib } from '../../../findings/limits.js';
import { ERROR, field, readRequest, Refusal, request } from '../protocol.js';
import type { Service } from '../records.js';
import { asPayload, type LongJson } from '../reply.js';
import { commentsPlugin } from './comments.js';
import type { Plugin } from './plugin.js';
import { piPlugin, userPlugin } from './proposals.js';
import { ticketVotePlugin } from './ticketvote.js';

const MAX_COMMANDS = 100;
/** Room for mainnet's largest ballot. A single command is answered whatever its size. */
const MAX_BATCH_BYTES = 24 * 1024 * 1024;

const PLUGINS = new Map<string, Plugin>([
  ['comments', commentsPlugin],
  ['pi', piPlugin],
  ['ticketvote', ticketVotePlugin],
  ['usermd', userPlugin],
]);

const readsRequest = request({
  cmds: field.list(
    request({ token: field.text, id: field.text, command: field.text, payload: field.text }),
  ),
});

type Command = z.output<typeof readsRequest>['cmds'][number];
type Answer = Omit<Command, 'payload'> & { payload: string | LongJson };

export function pluginReads(service: Service, body: string): object {
  const { cmds } = readRequest(readsRequest, body);
  if (cmds.length > MAX_COMMANDS)
    throw new Refusal(ERROR.pageSize, `at most ${MAX_COMMANDS} commands`);
  let size = 0;
  const replies = cmds.map((command) => {
    const reply = answer(service, command);
    size += reply.payload.length;
    if (cmds.length === 1 || size <= MAX_BATCH_BYTES) return reply;
    throw new Refusal(
      ERROR.pageSize,
      `the replies pass ${formatMib(MAX_BATCH_BYTES)}; send fewer commands`,
    );
  });
  return { replies };
}

function answer(service: Service, { token, id, command, payload }: Command): Answer {
  try {
    if (token !== '') service.catalog.get(token);
    const commands = PLUGINS.get(id)?.commands;
    if (!commands) throw new Refusal(ERROR.pluginId);
    const run = Object.hasOwn(commands, command) ? commands[command] : undefined;
    if (!run) throw new Refusal(ERROR.pluginCommand);
    return { token, id, command, payload: asPayload(run({ ...service, token, payload })) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return {
      token: '',
      id: '',
      command: '',
      payload: '',
      [error.pluginid ? 'pluginerror' : 'usererror']: error.body,
    };
  }
}

export function pluginInventory(): object {
  const plugins = [...PLUGINS].map(([id, { settings }]) => ({
    id,
    settings: Object.entries(settings).map(([key, value]) => ({ key, value: String(value) })),
  }));
  return { plugins };
}
