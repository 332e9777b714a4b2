/** What the charts share: the stylesheet's colours, threshold lines, and an axis of times in UTC. */
import type * as ChartJs from 'chart.js';

declare const Chart: typeof ChartJs.Chart;
export type LineDataset = ChartJs.ChartDataset<'line', { x: number; y: number }[]>;
type LinearAxis = NonNullable<ChartJs.ChartOptions<'line'>['scales']>[string];

export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function applyTheme(): void {
  const { defaults } = Chart;
  defaults.font.family = getComputedStyle(document.body).fontFamily;
  defaults.color = colour('faint');
  defaults.borderColor = colour('line');
  defaults.animation = false;
  defaults.maintainAspectRatio = false;
  defaults.locale = 'en-US';
  defaults.set('scale', {
    border: { display: false },
    grid: { drawTicks: false },
    ticks: { padding: 8 },
  });
  defaults.set('plugins.legend', {
    position: 'bottom',
    labels: { usePointStyle: true, boxWidth: 7, boxHeight: 7, padding: 12 },
  });
  defaults.set('plugins.tooltip', {
    backgroundColor: colour('navy'),
    padding: 10,
    usePointStyle: true,
    boxPadding: 4,
  });
}

export function thresholdLine(
  label: string,
  data: LineDataset['data'],
): LineDataset & { type: 'line' } {
  return {
    type: 'line',
    label,
    data,
    borderColor: colour('faint'),
    borderDash: [5, 4],
    borderWidth: 1.5,
    pointStyle: 'line',
    pointRadius: 0,
    pointHoverRadius: 0,
    pointHitRadius: 0,
    order: -1,
  };
}

export function utcText(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 16).replace('T', ' ');
}

/** An axis of Unix times whose ticks fall on whole minutes, hours or days. */
export function timeAxis(min: number, max: number): LinearAxis {
  const DAY = 86_400;
  let step = DAY;
  return {
    type: 'linear',
    min,
    max,
    grid: { display: false },
    afterBuildTicks(axis) {
      const least = (max - min) / Math.max(2, Math.floor(axis.chart.width / 90));
      const steps = [60, 300, 900, 1800, 3600, 10_800, 21_600, 43_200];
      step = steps.find((length) => length >= least) ?? Math.ceil(least / DAY) * DAY;
      axis.ticks = [];
      for (let value = Math.ceil(min / step) * step; value <= max; value += step)
        axis.ticks.push({ value });
    },
    ticks: {
      maxRotation: 0,
      callback(value) {
        const [date = '', time = ''] = utcText(Number(value)).split(' ');
        return step >= DAY ? date : [time, date];
      },
    },
  };
}
