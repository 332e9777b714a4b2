/** The changes between two versions, as a terminal shows them. */
import { quote } from '../../findings/text.js';
import { changesBetween, type ComparedVersion } from '../../tables/version-changes.js';
import type { Fact, Passage } from '../../tables/version-changes.js';
import { paint } from '../terminal.js';
import { wrapHanging, quoted, QUOTE_MARK } from './lines.js';

const LOOKS = {
  same: { sign: ' ', style: 'dim' },
  removed: { sign: '-', style: 'red' },
  added: { sign: '+', style: 'green' },
} as const;

export function changeLines(
  before: ComparedVersion,
  after: ComparedVersion,
  width: number,
): string[] {
  const { facts, hunks } = changesBetween(before, after);
  return [
    paint(`Changes from version ${before.version} to version ${after.version}`, 'bold'),
    ...facts.flatMap((fact) => wrapHanging(sentenceOf(fact), width, '  ', '    ')),
    ...hunks.flatMap(({ line, passages }) => [
      paint(`Line ${line}`, 'bold'),
      ...passages.flatMap((passage) => passageLines(passage, width)),
    ]),
  ];
}

function sentenceOf(fact: Fact): string {
  const words = fact.map((part) => {
    if (typeof part === 'string') return part;
    return part.isTyped ? quote(part.text) : part.text;
  });
  return `${words.join('')}.`;
}

/** Colours the marked words, or else the whole passage. */
function passageLines({ kind, pieces }: Passage, width: number): string[] {
  const { sign, style } = LOOKS[kind];
  const lines = quoted(pieces.map(({ text }) => text).join(''), width, sign);
  if (!pieces.some(({ isMarked }) => isMarked)) return lines.map((line) => paint(line, style));
  // Wrapping changes only spaces, so the nth other character of the wrapped text has the nth mark.
  const marks = pieces.flatMap(({ text, isMarked }) =>
    new Array<boolean>(paint(text.replace(/[ \t\r\n]/g, '')).length).fill(isMarked),
  );
  let at = 0;
  const colour = (word: string): string =>
    marks.slice(at, (at += word.length)).includes(true) ? paint(word, style) : word;
  const lead = sign.length + QUOTE_MARK.length;
  return lines.map(
    (line) => paint(line.slice(0, lead), style) + line.slice(lead).replace(/[^ ]+/g, colour),
  );
}
