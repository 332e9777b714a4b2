/** The catalogue's explanations for visitors, who run no command and so are shown no flag. */
import type { CheckName } from '../../../findings/checks.js';
import { checkWords } from '../../../findings/words/words.js';
import { markup, type Content, type Html } from './html.js';

export function namesFlag(text: string): boolean {
  return /[` ]--[a-z]/.test(text);
}

/** Leaves out each sentence that names a flag, and sets what is in backticks as code. */
export function forVisitors(text: string): Content {
  const sentences = text.split(/(?<=\.) (?=[A-Z`])/).filter((one) => !namesFlag(one));
  const pieces = sentences.join(' ').split('`');
  return pieces.map((piece, i) => (i % 2 === 0 ? piece : markup`<code>${piece}</code>`));
}

export function checkExplanations(checks: readonly CheckName[]): Html {
  const items = checks.map((check) => {
    const words = checkWords(check);
    return (
      words &&
      markup`<dt>${words.label}</dt><dd>${forVisitors(words.shows)} ${forVisitors(words.doesNotShow)}</dd>`
    );
  });
  return markup`<dl class="explanations">${items}</dl>`;
}

export function foldedCheckExplanations(checks: readonly CheckName[]): Html {
  return markup`<details class="more"><summary>What each check shows</summary>${checkExplanations(checks)}</details>`;
}

/** In a finding's message, what follows a semicolon is often advice to pass a flag. */
export function withoutFlags(message: string): string {
  return message
    .replace(/; [^;"]* --[a-z][^;"]*$/, '')
    .replace(/ in --evidence\b/, ' in the evidence');
}
