/** The site's first download of comments: a tree for display, with no keys or signatures. */
import { FormatError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { statement, type Statement } from '../../../findings/statement.js';
import type { FileContext } from '../file-context.js';
import { fieldsOf, checkSameProposal } from './context.js';

export function isCommentTree(text: string): boolean {
  return text.length <= LIMITS.fileBytes && /^\s*\[\s*\{\s*"kind"\s*:\s*"t1"/.test(text);
}

export function checkCommentTree(context: FileContext, text: string): Statement[] {
  const nodes = parseDeep(text);
  const tokens: string[] = [];
  // Replies are appended to `nodes`, so this loop reaches them too.
  for (const node of nodes) {
    const { permalink, replies } = fieldsOf(fieldsOf(node).data);
    const token = /^\/proposals\/([0-9a-f]{64})\//.exec(
      typeof permalink === 'string' ? permalink : '',
    )?.[1];
    if (token === undefined)
      throw new FormatError('a comment has no permalink that names its proposal');
    tokens.push(token);
    const { children } = fieldsOf(fieldsOf(replies).data);
    if (Array.isArray(children)) for (const child of children) nodes.push(child);
  }
  context.ledger.unverifiable('comment', 'notInDownload', tokens.length);
  return [
    checkSameProposal(context, tokens),
    statement('Server key', 'none was used: the file holds no signature'),
  ];
}

/**
 * Uses JSON.parse, because seven nested replies are too deep for the strict reader. That is safe,
 * since nothing in this file is reported as verified.
 */
function parseDeep(text: string): unknown[] {
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    throw new FormatError('it is not valid JSON; it may be cut short');
  }
}
