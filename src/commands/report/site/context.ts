/** What every page knows of the whole site. */
import type { LeftOut } from '../../../archive/verification/selection.js';
import type { Report } from '../../../findings/report.js';

export interface SiteContext {
  report: Report;
  /** The proposals that have a page. */
  tokens: readonly string[];
  leftOut: readonly LeftOut[];
  /** Only some of the archive's proposals were asked for. */
  isSelection: boolean;
  hasTickets: boolean;
  /** It was made with `--users`. */
  hasListedUsers: boolean;
}
