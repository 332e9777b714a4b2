/** Preloaded: the two optional packages fail to load, as on a processor that has no binary of them. */
import Module from 'node:module';

const load = Module._load;
Module._load = (name, ...rest) =>
  load(/^(?:sodium-native|secp256k1)/.test(name) ? 'not-installed' : name, ...rest);
