/** Strangers' text, made safe to put in a message. */

// Controls, line separators, and the marks that reorder or hide text.
const UNPRINTABLE =
  /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const QUOTED_LENGTH = 80;

/** Escapes every character that would break the line, or that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return printable(JSON.stringify(short));
}

/** A number with commas between its thousands, whatever the locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** A Unix time in ISO 8601, in UTC. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

/** The seven digits by which Politeia's users know a proposal. */
export function shortToken(token: string): string {
  return token.slice(0, 7);
}

/** The same in every locale, unlike `localeCompare`. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** For a message that may name a record which is not known to be public. Its token was the key to it. */
export function withoutTokens(message: string): string {
  return message.replace(/[0-9a-f]{7,}/gi, '<id>');
}
