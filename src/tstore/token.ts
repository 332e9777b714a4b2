/** A tstore token is 16 hex digits. The legacy token's first 16 keep the short token the same. */
export function v2Token(legacyToken: string): string {
  return legacyToken.slice(0, 16);
}
