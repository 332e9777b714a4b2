/**
 * The forms in which Politeia's APIs wrapped or named what the readers know. A new form is a row.
 * The replies are those of politeiawww/api/ in https://github.com/decred/politeia, today and at
 * 51a60c45.
 */
import { fieldsOf, type Fields } from './context.js';

/** The keys that hold one record, and those that hold a list or a map of records. */
export const RECORD_KEYS = ['record', 'proposal', 'invoice', 'dcc'];
export const RECORD_LIST_KEYS = ['records', 'proposals', 'invoices', 'dccs'];

/** A list by itself is read as if it stood `under` a key. Its first item has the key `mark`. */
const BARE_LISTS = [
  { mark: 'censorshiprecord', under: 'records' },
  { mark: 'merkle', under: 'records' },
  { mark: 'vote', under: 'votes' },
  { mark: 'parentid', under: 'comments' },
  { mark: 'votebit', under: 'votes' },
  { mark: 'time', under: 'receipts' },
];

interface OtherName {
  key: string;
  /** The key that the reader knows. */
  usual: string;
  appliesTo: (json: Fields) => boolean;
  /** The reader expects a list, where this form may have a single item. */
  isList?: true;
}

const OTHER_NAMES: OtherName[] = [
  // Under `file`, an invoice has a list of files, and a DCC has a single one.
  { key: 'file', usual: 'files', appliesTo: (json) => 'censorshiprecord' in json, isList: true },
  // The reply of /ticketvote/v1/details.
  { key: 'vote', usual: 'details', appliesTo: (json) => 'auths' in json },
  // The reply to a new comment.
  {
    key: 'comment',
    usual: 'comments',
    appliesTo: ({ comment }) => 'parentid' in fieldsOf(comment),
    isList: true,
  },
];

/** The input under the keys that the readers know. A list of no known form gives no keys. */
export function inUsualForm(input: Fields | unknown[]): Fields {
  if (Array.isArray(input)) {
    const form = BARE_LISTS.find(({ mark }) => mark in fieldsOf(input[0]));
    return form ? { [form.under]: input } : {};
  }
  return OTHER_NAMES.reduce((json, { key, usual, appliesTo, isList }) => {
    if (!(key in json) || usual in json || !appliesTo(json)) return json;
    const { [key]: value, ...rest } = json;
    return { ...rest, [usual]: isList ? [value ?? []].flat() : value };
  }, input);
}
