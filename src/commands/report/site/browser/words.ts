/** What counts as a word, and as the same word, wherever a visitor searches. */

/** Chinese and Japanese have no spaces, so each of their characters is a word. */
export const WORD =
  /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])[\p{L}\p{M}\p{N}])+/gu;

/** Removes case and accents, and straightens the quotes that a phone's keyboard curls. */
export function fold(text: string): string {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/[‘’]/g, "'").replace(/[“”„]/g, '"');
}

/** The words of a text that are among the folded `terms`. */
export function findTerms(text: string, terms: readonly string[]): RegExpExecArray[] {
  return [...text.matchAll(WORD)].filter(([word]) => terms.includes(fold(word)));
}
