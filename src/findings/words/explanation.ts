/**
 * The shapes of the catalogue's entries. Every text is plain words on one line. Its only markup is a
 * pair of backticks around a command, flag, file name or code.
 */

export interface CheckWords {
  /** A few words for a table's row, such as "Votes signed by their ticket". */
  label: string;
  /** What the check counts as one item, without a capital or a full stop. */
  item: string;
  /** What is known of an item that is verified. */
  shows: string;
  /** What stays unknown even then. */
  doesNotShow: string;
}

/** Why items were not checked. Both texts are whole sentences. */
export interface ReasonWords {
  /** It names no flag, so that it also suits a visitor of the site. */
  why: string;
  /** How to have the items checked. Absent where nothing can check them. */
  cure?: string;
}
