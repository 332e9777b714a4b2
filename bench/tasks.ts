/** Everything that runs on worker threads. */
export { hashStates, recoverAll, verifyAll } from './floor/primitives.js';
export { buyTickets, signVotes } from './generate/voters.js';
