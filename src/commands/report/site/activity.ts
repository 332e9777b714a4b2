/** The overview's charts of proposals, comments and votes over time. */
import { formatCount, formatTime } from '../../../findings/text.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import type { ActivityChart } from './chart-data.js';
import { markup, type Html } from './html.js';
import { chart, empty } from './parts.js';

const SERIES = { Proposals: 'accent', Comments: 'violet', Votes: 'yes' } as const;
type Series = keyof typeof SERIES;

const DAY = 86_400;
const MAX_PERIODS = 90;

/** A length of period, such as a week. `of` numbers a time's period, and `label` names it. */
interface Unit {
  name: string;
  of(seconds: number): number;
  label(period: number): string;
}

const fixedLengthUnit = (
  name: string,
  length: number,
  offset: number,
  labelLength: number,
): Unit => ({
  name,
  of: (seconds) => Math.floor((seconds + offset) / length),
  label: (period) =>
    formatTime(period * length - offset)
      .slice(0, labelLength)
      .replace('T', ' '),
});
const monthOf = (date: Date): number => date.getUTCFullYear() * 12 + date.getUTCMonth();
const YEAR: Unit = { name: 'year', of: (s) => new Date(s * 1000).getUTCFullYear(), label: String };
const UNITS: Unit[] = [
  fixedLengthUnit('hour', 3600, 0, 16),
  fixedLengthUnit('day', DAY, 0, 10),
  // Weeks start on Monday, and 1970 started on a Thursday.
  fixedLengthUnit('week', 7 * DAY, 3 * DAY, 10),
  {
    name: 'month',
    of: (seconds) => monthOf(new Date(seconds * 1000)),
    label: (month) => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`,
  },
];

export class Activity {
  /** The counts of each hour, keyed by the Unix time of its start. */
  private readonly hours = new Map<number, Record<Series, number>>();
  private readonly undated: Record<Series, number> = { Proposals: 0, Comments: 0, Votes: 0 };

  add({ document, comments }: ProposalTables): void {
    this.count('Proposals', document.published_at ?? document.created_at, 1);
    for (const { time } of comments) this.count('Comments', time, 1);
    for (const step of document.vote?.timeline ?? [])
      this.count('Votes', step.time, step.new_votes);
  }

  /** The first and the last hour in which something happened. */
  span(): [number, number] | undefined {
    const hours = [...this.hours.keys()].sort((a, b) => a - b);
    return hours.length > 0 ? [hours[0] as number, hours.at(-1) as number] : undefined;
  }

  render(): Html {
    const span = this.span();
    if (!span) return markup`<h3>Activity over time</h3>${empty('Nothing here has a time.')}`;
    const unit = UNITS.find((u) => u.of(span[1]) - u.of(span[0]) < MAX_PERIODS) ?? YEAR;
    const first = unit.of(span[0]);
    const periods = Array.from({ length: unit.of(span[1]) - first + 1 }, (_, i) =>
      unit.label(first + i),
    );

    const strips = (Object.keys(SERIES) as Series[]).map((label) => {
      const counts = periods.map(() => 0);
      for (const [hour, { [label]: count }] of this.hours) {
        const at = unit.of(hour) - first;
        counts[at] = (counts[at] ?? 0) + count;
      }
      const data: ActivityChart = {
        kind: 'activity',
        label,
        colour: SERIES[label],
        periods,
        counts,
      };
      const undated = this.undated[label];
      return markup`<div class="strip">
        <span class="key ${SERIES[label]}">${label}</span>
        ${undated > 0 && markup`<span class="faint">${formatCount(undated)} not shown: the time is not known</span>`}
        ${chart(data, `${label} per ${unit.name}`)}
      </div>`;
    });
    return markup`<h3>Activity over time</h3><p class="faint">Per ${unit.name}.</p>${strips}`;
  }

  private count(series: Series, time: string | null, count: number): void {
    if (time === null) return void (this.undated[series] += count);
    const hour = Math.floor(Date.parse(time) / 3_600_000) * 3600;
    const counts = this.hours.get(hour) ?? { Proposals: 0, Comments: 0, Votes: 0 };
    counts[series] += count;
    this.hours.set(hour, counts);
  }
}
