/** A tstore token is 16 hex digits. Taking the legacy token's first 16 keeps its short form. */
export function v2Token(legacyToken: string): string {
  return legacyToken.slice(0, 16);
}
