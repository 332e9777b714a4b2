/** The texts that may have been signed, given a pasted copy. The signature tells which. */
import { attempt, FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { parseJson } from '../../../io/json.js';

export interface Spelling {
  text: string;
  /** How it differs from the file, beyond its line ends. */
  change?: string | undefined;
}

/**
 * Undoes what saving may have changed: an editor adds a last newline, a paste adds spaces, and
 * reading the file made every line end an LF.
 */
export function spellingsOf(saved: string): Spelling[] {
  const lines = saved.split('\n').map((line) => line.trimEnd());
  const forms = [
    { text: saved },
    { text: saved.trimEnd(), change: 'without the white space at its end' },
    { text: lines.join('\n'), change: 'without the spaces at the ends of its lines' },
  ];
  return distinct(
    forms.flatMap(({ text, change }) =>
      [text.replace(/\n$/, ''), text, withoutLastLineEnds(text)].flatMap((ending) =>
        [ending, ending.replaceAll('\n', '\r\n')].map((spelt) => ({ text: spelt, change })),
      ),
    ),
  );
}

function withoutLastLineEnds(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.slice(0, end);
}

/** JSON with no white space between its tokens, as Go writes it. Undefined for any other text. */
export function compactJson(text: string): string | undefined {
  if (attempt(() => parseJson(text)) instanceof FormatError) return undefined;
  return text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
}

/** Adds the JSON body as it was before a page indented it. */
export function withUnindented(spellings: Spelling[]): Spelling[] {
  const compact = compactJson(spellings[0]?.text ?? '');
  const texts = compact === undefined ? [] : [compact, `${compact}\n`];
  return distinct([
    ...spellings,
    ...texts.map((text) => ({ text, change: 'without its indentation' })),
  ]);
}

function distinct(spellings: Spelling[]): Spelling[] {
  return spellings.filter(
    ({ text }, i) => spellings.findIndex((other) => other.text === text) === i,
  );
}

/** The line that says how the signed text differs from the file's, if it does. */
export function spellingStatement(what: string, proven: Spelling | undefined): Statement[] {
  return proven?.change ? [statement('Form', `the signature fits ${what} ${proven.change}`)] : [];
}
