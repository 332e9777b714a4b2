/** Reads the manual's pages. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './cli.js';

export const readPage = (page: string): string => readFileSync(join(PROJECT, page), 'utf8');

/** The Markdown files in a folder and below it, as paths from the project's root. */
export function pagesIn(folder: string): string[] {
  return readdirSync(join(PROJECT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
    .sort();
}

/** The contents of a page's fenced blocks in one language. */
export function blocksOf(page: string, language: string): string[] {
  const fence = new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\`$`, 'gm');
  return [...readPage(page).matchAll(fence)].map(([, content]) => content!);
}
