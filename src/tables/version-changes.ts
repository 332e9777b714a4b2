/** What changed from one version to another, for `show --diff`, the site and the site's scripts. */
import { diffWordsWithSpace, structuredPatch } from 'diff';
import { INDEX_FILE, METADATA_FILE } from '../legacy/layout.js';
import type { Proposal } from './documents.js';

export type ComparedVersion = Pick<
  Proposal['versions'][number],
  'version' | 'name' | 'public_key' | 'text' | 'files'
> &
  Pick<Proposal, 'rfp_deadline' | 'rfp_token'>;

/** A sentence. Its strings are ours, and its other parts are values, which an author may have typed. */
export type Fact = (
  string | { role: 'before' | 'after' | 'file'; text: string; isTyped: boolean }
)[];

/** Neighbouring lines of one kind. No piece is marked where marks would not help. */
export interface Passage {
  kind: 'same' | 'removed' | 'added';
  pieces: { text: string; isMarked: boolean }[];
}

export interface Changes {
  facts: Fact[];
  /** `line` is where the passages start in the second version's text. */
  hunks: { line: number; passages: Passage[] }[];
}

/** Bounds the work on unrelated texts. A time limit would make the result depend on the machine. */
const MAX_LINE_EDITS = 1500;
const MAX_WORD_EDITS = 150;

export function changesBetween(before: ComparedVersion, after: ComparedVersion): Changes {
  const ofMetadata = [
    valueChange(before.name, after.name, 'Renamed', 'name'),
    valueChange(...deadlinesOf(before, after), 'The deadline moved', 'deadline'),
    valueChange(before.rfp_token, after.rfp_token, 'The request changed', 'request'),
  ].filter((fact) => fact !== false);
  const explained = [INDEX_FILE, ...(ofMetadata.length > 0 ? [METADATA_FILE] : [])];
  const text = textChanges(before.text, after.text);
  return {
    facts: [
      ...ofMetadata,
      ...(before.public_key === after.public_key ? [] : [['Signed with another key']]),
      ...fileChanges(before, after, explained),
      ...(typeof text === 'string' ? [[text]] : []),
    ],
    hunks: typeof text === 'string' ? [] : text,
  };
}

function valueChange(
  before: string | null,
  after: string | null,
  changed: string,
  noun: 'name' | 'deadline' | 'request',
): Fact | false {
  if (before === after) return false;
  const isTyped = noun !== 'deadline';
  const was = { role: 'before', text: before ?? '', isTyped } as const;
  const is = { role: 'after', text: after ?? '', isTyped } as const;
  if (before === null) return [`Added the ${noun} `, is];
  return after === null ? [`Removed the ${noun} `, was] : [`${changed} from `, was, ' to ', is];
}

/** Two RFP deadlines as text, without the time of day if it is the same in both. */
function deadlinesOf(
  { rfp_deadline: before }: ComparedVersion,
  { rfp_deadline: after }: ComparedVersion,
): [string | null, string | null] {
  const isSameTime = before?.slice(10) === after?.slice(10);
  const shown = (time: string | null): string | null =>
    time && (isSameTime ? time.slice(0, 10) : time.replace('T', ' ').replace('Z', ' UTC'));
  return [shown(before), shown(after)];
}

/** `explained` are the files whose changed content is told in other words. */
function fileChanges(before: ComparedVersion, after: ComparedVersion, explained: string[]): Fact[] {
  const digests = ({ files }: ComparedVersion): Map<string, string> =>
    new Map(files.map(({ name, sha256 }) => [name, sha256]));
  const [was, is] = [digests(before), digests(after)];
  return [...new Set([...was.keys(), ...is.keys()])].flatMap((name): Fact[] => {
    const verb = !was.has(name) ? 'Added' : !is.has(name) ? 'Removed' : 'Changed';
    const isExplained = verb === 'Changed' && explained.includes(name);
    if (was.get(name) === is.get(name) || isExplained) return [];
    return [[`${verb} `, { role: 'file', text: name, isTyped: true }]];
  });
}

/** The hunks, or the reason why there are none. */
function textChanges(before: string | null, after: string | null): Changes['hunks'] | string {
  if (before === null || after === null) return 'A text is missing or censored, and not compared';
  if (before === after) return 'The text is the same';
  const options = { context: 1, maxEditLength: MAX_LINE_EDITS, stripTrailingCr: true };
  const ended = (text: string): string => (text.endsWith('\n') ? text : `${text}\n`);
  const patch = structuredPatch('', '', ended(before), ended(after), '', '', options);
  if (!patch) return 'The text was rewritten: too much changed to list';
  if (patch.hunks.length === 0) return 'Only line ends changed';
  return patch.hunks.map(({ newStart, lines }) => ({
    line: newStart,
    passages: passagesOf(lines),
  }));
}

/** Takes the lines of a unified diff, which start with a space, a minus or a plus. */
function passagesOf(lines: readonly string[]): Passage[] {
  const runs: { sign: string; text: string }[] = [];
  for (const line of lines) {
    const [sign, text, last] = [line.charAt(0), line.slice(1), runs.at(-1)];
    if (last?.sign === sign) last.text += `\n${text}`;
    else runs.push({ sign, text });
  }
  return runs.flatMap(({ sign, text }, i) => {
    const next = runs[i + 1];
    if (sign === ' ') return unmarked('same', text);
    if (sign === '-')
      return next?.sign === '+' ? replacement(text, next.text) : unmarked('removed', text);
    return runs[i - 1]?.sign === '-' ? [] : unmarked('added', text);
  });
}

function replacement(before: string, after: string): Passage[] {
  const words = diffWordsWithSpace(before, after, { maxEditLength: MAX_WORD_EDITS });
  const same = words?.reduce((n, w) => n + (w.added || w.removed ? 0 : w.value.trim().length), 0);
  // If under a third is unchanged, marking the changed words is harder to read than not marking them.
  if (!words || 3 * (same ?? 0) < Math.min(before.length, after.length)) {
    return [unmarked('removed', before), unmarked('added', after)];
  }
  const side = (kind: 'removed' | 'added', other: 'removed' | 'added'): Passage => ({
    kind,
    pieces: words.filter((w) => !w[other]).map((w) => ({ text: w.value, isMarked: w[kind] })),
  });
  return [side('removed', 'added'), side('added', 'removed')];
}

function unmarked(kind: Passage['kind'], text: string): Passage {
  return { kind, pieces: [{ text, isMarked: false }] };
}
