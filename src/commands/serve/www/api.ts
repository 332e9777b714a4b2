/** What politeiawww's APIs share. Their routes throw politeiad's refusals, which each renumbers. */
import * as z from 'zod';
import type { PluginRequest } from '../plugins/plugin.js';
import { ERROR, field, readRequest, Refusal, request } from '../protocol.js';
import type { Service } from '../records.js';
import type { UserDirectory } from '../user-directory.js';

export interface Site extends Service {
  forPoliteiawww: true;
  users: UserDirectory;
}

export type ErrorCodes = Partial<Record<keyof typeof ERROR, number>> & { payload: number };

/** The records, comments, ticketvote or pi API. All their routes are POST. */
export interface Api {
  codes: ErrorCodes;
  reads: Record<string, (site: Site, body: string) => object>;
  writes: string[];
}

/** A refusal whose code is already politeiawww's, and so is not renumbered. */
export class SiteRefusal extends Refusal {}

const tokenRequest = request({ token: field.text });
const tokensRequest = request({ tokens: field.list(z.string()) });

/** A plugin command's input: the request's token, and its whole body as the payload. */
export function pluginRequestOf(site: Site, body: string): PluginRequest {
  return { ...site, token: readRequest(tokenRequest, body).token, payload: body };
}

export function refuseOverPage({ length }: unknown[], size: number): void {
  if (length > size) throw new Refusal(ERROR.pageSize, `max page size is ${size}`);
}

/** The request's tokens, as they were spelled. A token that names no proposal is left out. */
export function knownTokens({ catalog }: Site, body: string, pageSize: number): string[] {
  const { tokens } = readRequest(tokensRequest, body);
  refuseOverPage(tokens, pageSize);
  return tokens.filter((token) => catalog.find(token));
}

export function perToken<T>(
  site: Site,
  body: string,
  pageSize: number,
  answer: (read: PluginRequest) => T,
): Map<string, T> {
  const tokens = knownTokens(site, body, pageSize);
  return new Map(tokens.map((token) => [token, answer({ ...site, token, payload: '' })]));
}
