/** Stands in for `string-width` in the bundle. Help is ASCII, and Unicode's tables take long to load. */
export default function asciiWidth(text) {
  return text.length;
}
