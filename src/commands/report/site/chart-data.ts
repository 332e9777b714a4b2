/** What a page hands to the script that draws its charts. Times are in Unix seconds. */

export interface OutcomesChart {
  kind: 'outcomes';
  /** `x` is the turnout and `y` the approval, both in percent. */
  points: { x: number; y: number; name: string; outcome: string; href: string }[];
  /** The quorum and pass mark, in percent, that over half of the votes shared. Otherwise null. */
  quorum: number | null;
  pass: number | null;
}

export interface ActivityChart {
  kind: 'activity';
  label: string;
  colour: 'accent' | 'yes' | 'violet';
  periods: string[];
  counts: number[];
}

export interface VotePoint {
  x: number;
  yes: number;
  no: number;
  total: number;
}

export interface VoteChart {
  kind: 'votes' | 'approval';
  /** What `x` is: a time, or, if any vote's time is unknown, the number of votes so far. */
  axis: 'time' | 'order';
  points: VotePoint[];
  /** The least and the greatest `x` of the axis. */
  span: [number, number];
  /** The quorum in votes, or the pass mark in percent. */
  threshold: number | null;
}

export type ChartData = OutcomesChart | ActivityChart | VoteChart;
