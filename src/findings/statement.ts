/** A labelled fact about an input, such as whose key was trusted or what a proof shows. */

export interface Statement {
  label: string;
  text: string;
}

export function statement(label: string, text: string): Statement {
  return { label, text };
}

const LABEL_WIDTH = 13;

/** What stands before a statement's text, so that all texts start in one column. */
export function paddedLabel(label: string): string {
  return label === '' ? '' : `${label} `.padEnd(LABEL_WIDTH);
}

/** A statement as one line, the form that a result's `statements` have. */
export function statementLine({ label, text }: Statement): string {
  return paddedLabel(label) + text;
}
