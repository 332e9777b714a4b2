/**
 * Builds legacy archives for tests and benchmarks. It imports nothing from `src`, so that it is a
 * second reading of the formats. The same seed gives the same commit ids on any machine.
 *
 *     const server = new LegacyServer({ network: 'simnet' });
 *     const token = server.propose({ name: 'A plan', author: server.user('alice') });
 *     server.comment(token, server.user('bob'), 'Why?');
 *     server.hour();
 *     const { archive, evidence, identity } = writeAll(server, folder);
 */
export type { Anchor, Confirmation } from './anchoring.js';
export type { ServerOptions } from './backend.js';
export * from './chain.js';
export * from './dcrtime.js';
export * from './evidence.js';
export { git, type Changes, type Commit } from './git/repository.js';
export * from './go-json.js';
export * from './identity.js';
export * from './journal-lines.js';
export * from './networks.js';
export type { RunoffTruth, VoteTruth } from './outcomes.js';
export { noisePng } from './png.js';
export type { Content, JournalName } from './proposal.js';
export * from './random.js';
export { CENSORED_TEXT } from './scenario/discussion.js';
export * from './scenario/standard.js';
export * from './server.js';
export * from './streams.js';
export * from './tickets.js';
export * from './transactions.js';
export * from './truth.js';
export * from './write-all.js';
