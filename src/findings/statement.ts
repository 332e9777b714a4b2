/** A labelled fact about an input, such as whose key was trusted or what a proof shows. */

export interface Statement {
  label: string;
  text: string;
}

export function statement(label: string, text: string): Statement {
  return { label, text };
}

export const LABEL_WIDTH = 13;

/** The form in which a result's `statements` hold it, with the texts in one column. */
export function statementLine({ label, text }: Statement): string {
  return label === '' ? text : `${label.padEnd(LABEL_WIDTH - 1)} ${text}`;
}
