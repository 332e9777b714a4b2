/** Draws each canvas from the data that the page put on it. */
import type * as ChartJs from 'chart.js';
import type { ChartData, VotePoint } from '../chart-data.js';
import {
  applyTheme,
  colour,
  thresholdLine,
  timeAxis,
  utcText,
  type LineDataset,
} from './chart-theme.js';

declare const Chart: typeof ChartJs.Chart;
type Configuration = ChartJs.ChartConfiguration<'line' | 'scatter' | 'bar', unknown[]>;
type DataOf<Kind> = ChartData & { kind: Kind };

const percentTick = (value: string | number): string => `${Number(Number(value).toFixed(2))}%`;
const SHARE_AXIS = { min: 0, max: 100, ticks: { stepSize: 20, callback: percentTick } };

function outcomesChart({ points, quorum, pass }: DataOf<'outcomes'>): Configuration {
  type Point = (typeof points)[number];
  const most = points.reduce((x, point) => Math.max(x, point.x), quorum ?? 0);
  const right = Math.max(
    most,
    Math.min(100, most > 5 ? Math.ceil((most + 1) / 20) * 20 : Math.ceil(most + 0.1)),
  );
  // Shapes as well as colours, for readers who cannot tell the colours apart.
  const looks = {
    approved: ['yes', 'circle'],
    rejected: ['no', 'rectRot'],
    tied: ['amber', 'triangle'],
    undetermined: ['faint', 'rect'],
    unfinished: ['violet', 'rectRounded'],
  } as const;
  const marks = Object.entries(looks).map(([outcome, [tone, pointStyle]]) => ({
    label: outcome.charAt(0).toUpperCase() + outcome.slice(1),
    data: points.filter((point) => point.outcome === outcome),
    backgroundColor: `${colour(tone)}b0`,
    borderColor: colour(tone),
    pointStyle,
    pointRadius: 6,
    pointHoverRadius: 8,
    clip: false as const,
  }));
  const datasets = [
    ...marks.filter(({ data }) => data.length > 0),
    ...(quorum === null
      ? []
      : [
          thresholdLine(`Usual quorum ${quorum}%`, [
            { x: quorum, y: 0 },
            { x: quorum, y: 100 },
          ]),
        ]),
    ...(pass === null
      ? []
      : [
          thresholdLine(`Usual pass ${pass}%`, [
            { x: 0, y: pass },
            { x: right, y: pass },
          ]),
        ]),
  ];
  const hrefOf = ([hit]: ChartJs.ActiveElement[]): string | undefined =>
    hit && (datasets[hit.datasetIndex]?.data[hit.index] as Partial<Point>).href;
  return {
    type: 'scatter',
    data: { datasets },
    options: {
      layout: { padding: { top: 8, right: 8 } },
      scales: {
        x: {
          min: 0,
          max: right,
          title: { display: true, text: 'Turnout' },
          ticks: { callback: percentTick, maxRotation: 0 },
        },
        y: { ...SHARE_AXIS, title: { display: true, text: 'Approval' } },
      },
      onHover: (_, hits, chart) => chart.canvas.classList.toggle('pointing', Boolean(hrefOf(hits))),
      onClick(_, hits) {
        const href = hrefOf(hits);
        if (href) location.assign(href);
      },
      plugins: {
        tooltip: {
          filter: ({ raw }) => 'href' in (raw as object),
          callbacks: {
            label({ raw }) {
              const { name, x, y } = raw as Point;
              return [
                name.length > 44 ? `${name.slice(0, 43)}…` : name,
                `turnout ${x}%, approval ${y}%`,
              ];
            },
          },
        },
      },
    },
  };
}

function activityChart({
  label,
  colour: tone,
  periods,
  counts,
}: DataOf<'activity'>): Configuration {
  return {
    type: 'bar',
    data: {
      labels: periods,
      datasets: [
        {
          label,
          // `minBarLength` keeps a small count visible. Zero becomes null, or it would get that bar too.
          data: counts.map((count) => count || null),
          minBarLength: 2,
          backgroundColor: colour(tone),
          borderRadius: 2,
          maxBarThickness: 28,
          categoryPercentage: 0.9,
        },
      ],
    },
    options: {
      interaction: { mode: 'index', intersect: false },
      plugins: { legend: { display: false } },
      layout: { autoPadding: false },
      scales: {
        // Only the last of the stacked charts labels the periods, so all must be equally wide to line up.
        x: {
          grid: { display: false },
          afterFit: (axis) => void (axis.paddingLeft = axis.paddingRight = 0),
          ticks: { display: label === 'Votes', maxRotation: 0, autoSkipPadding: 24 },
        },
        y: {
          beginAtZero: true,
          ticks: { maxTicksLimit: 3, precision: 0, format: { notation: 'compact' } },
          afterFit: (axis) => void (axis.width = 46),
        },
      },
    },
  };
}

function voteChart({
  kind,
  axis,
  points,
  span,
  threshold,
}: DataOf<'votes' | 'approval'>): Configuration {
  const isVotes = kind === 'votes';
  const shown = isVotes ? points : points.filter(({ total }) => total > 0);
  const [first, last] = span;
  const [min, max] = first === last ? [first - 1800, last + 1800] : [first, last];
  const series = (label: string, tone: string, y: (point: VotePoint) => number): LineDataset => ({
    label,
    data: shown.map((point) => ({ x: point.x, y: y(point) })),
    borderColor: colour(tone),
    backgroundColor: `${colour(tone)}18`,
    pointBackgroundColor: colour(tone),
    fill: !isVotes,
    borderWidth: 2,
    pointRadius: shown.length < 30 ? 3 : 0,
    // A count stays level until the next commit, so the curve has steps, unless so many would look ragged.
    stepped: axis === 'time' && shown.length < 60 && 'before',
    clip: false,
  });
  const curves = isVotes
    ? [
        // The total is a wide, pale band, so that it stays visible where the yes or no curve covers it.
        {
          ...series('All votes', 'accent', (p) => p.total),
          borderColor: `${colour('accent')}48`,
          borderWidth: 8,
          fill: true,
          pointRadius: 0,
          order: 1,
        },
        series('Yes', 'yes', (p) => p.yes),
        series('No', 'no', (p) => p.no),
      ]
    : [series('Approval', 'accent', (p) => Math.floor((10_000 * p.yes) / p.total) / 100)];
  const name = isVotes ? `Quorum ${threshold?.toLocaleString('en-US')}` : `Pass mark ${threshold}%`;
  const level = (y: number): LineDataset =>
    thresholdLine(
      name,
      shown.length < 2
        ? [
            { x: min, y },
            { x: max, y },
          ]
        : [min, ...shown.map(({ x }) => x), max].map((x) => ({ x, y })),
    );
  const byOrder = {
    type: 'linear',
    min,
    max,
    grid: { display: false },
    ticks: { precision: 0, maxRotation: 0 },
    title: { display: true, text: 'Votes so far' },
  } as const;
  return {
    type: 'line',
    data: { datasets: threshold === null ? curves : [...curves, level(threshold)] },
    options: {
      layout: { padding: { top: 6, right: 6 } },
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      scales: {
        x: axis === 'time' ? timeAxis(min, max) : byOrder,
        y: isVotes
          ? { beginAtZero: true, grace: '5%', ticks: { precision: 0, maxTicksLimit: 7 } }
          : SHARE_AXIS,
      },
      plugins: {
        tooltip: {
          filter: ({ datasetIndex }) => datasetIndex < curves.length,
          callbacks: {
            title([item]) {
              const x = (item?.raw as { x: number } | undefined)?.x ?? min;
              return axis === 'time'
                ? `${utcText(x)} UTC`
                : `After vote ${x.toLocaleString('en-US')}`;
            },
          },
        },
      },
    },
  };
}

function drawCharts(): void {
  applyTheme();
  for (const canvas of document.querySelectorAll<HTMLCanvasElement>('canvas[data-chart]')) {
    const data = JSON.parse(canvas.dataset.chart ?? '') as ChartData;
    Chart.getChart(canvas)?.destroy();
    if (data.kind === 'outcomes') new Chart(canvas, outcomesChart(data));
    else new Chart(canvas, data.kind === 'activity' ? activityChart(data) : voteChart(data));
  }
}

drawCharts();
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', drawCharts);
