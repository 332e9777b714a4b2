/** Files that desktops and unzip programs leave behind. */
export function isLitter(path: string): boolean {
  return /(?:^|\/)(?:\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini|__MACOSX(?:\/.*)?)$/s.test(path);
}
