/**
 * Builds legacy archives for tests and benchmarks. It imports nothing from `src`, so that it is a
 * second reading of the formats. The same seed gives the same commit ids on any machine.
 *
 *     const server = new LegacyServer({ network: 'simnet' });
 *     const token = server.propose({ name: 'A plan', author: server.user('alice') });
 *     server.comment(token, server.user('bob'), 'Why?');
 *     server.hour();
 *     const { archive, evidence, identity } = writeAll(server, folder);
 *
 * `writeDataFolder` writes the server's own folder instead, with what it never published or flushed.
 */
export * from './chain.js';
export * from './data-folder.js';
export * from './dcrtime.js';
export * from './evidence.js';
export { writeBranches } from './git/branches.js';
export { git, type Changes } from './git/repository.js';
export * from './go-json.js';
export * from './identity.js';
export * from './journal-lines.js';
export * from './networks.js';
export { noisePng } from './png.js';
export type { Content } from './proposal.js';
export * from './random.js';
export { CENSORED_TEXT } from './scenario/discussion.js';
export * from './scenario/standard.js';
export * from './scenario/stopped-server.js';
export * from './server.js';
export * from './streams.js';
export * from './tickets.js';
export * from './transactions.js';
export * from './truth.js';
export * from './write-all.js';
