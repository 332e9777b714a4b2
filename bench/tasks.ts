/** Everything that runs on worker threads. */
export { hashStates, recoverAll, verifyAll } from './floor/primitives.js';
export { signVotes } from './generate/sign-votes.js';
export { buyTickets } from './generate/ticket-pool.js';
