export { blake256 } from '@noble/hashes/blake1.js';
