/**
 * The inputs of the baselines in fixtures/baseline-1/ and baseline-2/, by the name of each file.
 * Those files are never made again, so no case may change what it builds.
 */
import { contradictingChain, conversion, mistakes, rewrittenHistory } from './clones.js';
import { damagedFiles } from './files.js';
import { backdatedRenewal, damagedDataFolder, refusedRenewal, vettedAlone } from './folders.js';

export const CASES = {
  files: damagedFiles,
  mistakes,
  history: rewrittenHistory,
  chain: contradictingChain,
  'data-folder': damagedDataFolder,
  'vetted-alone': vettedAlone,
  convert: conversion,
  anchor: refusedRenewal,
  check: backdatedRenewal,
};

export type CaseName = keyof typeof CASES;
