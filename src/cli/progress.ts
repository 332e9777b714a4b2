/** Progress on stderr: a bar with rate and time left on a terminal, and sparse lines elsewhere. */
import type { Progress } from '../archive/verification/options.js';
import { formatCount } from '../findings/text.js';
import { isInteractive, printDiagnostic, showStatus } from './terminal.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const LINE_MS = 10_000;

export function progressReporter(): (progress: Progress) => void {
  const interactive = isInteractive(process.stderr);
  let previous: Progress | undefined;
  let [started, shown] = [0, 0];
  return (progress) => {
    const now = performance.now();
    // A phase begins again for each source that lookup asks, and for each run of headers.
    const begins = progress.phase !== previous?.phase || (progress.done === 0 && previous.done > 0);
    previous = progress;
    if (begins) started = now;
    else if (now - shown < (interactive ? REDRAW_MS : LINE_MS)) return;
    shown = now;
    const text = describeProgress(progress, (now - started) / 1000);
    if (interactive) showStatus(`${bar(progress)} ${text}`);
    else printDiagnostic(text);
  };
}

function bar({ done, total }: Progress): string {
  const filled = Math.round(BAR_WIDTH * Math.min(1, done / Math.max(1, total)));
  return `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}]`;
}

export function describeProgress({ phase, done, total, votes }: Progress, seconds: number): string {
  // `done` can be a sum of fractions, which floating point leaves just short of a whole number.
  const parts = [`${phase} ${formatCount(Math.floor(done + 1e-6))}/${formatCount(total)}`];
  if (seconds >= 1 && done > 0) {
    const rate = votes
      ? `${formatCount(Math.round(votes / seconds))} votes/s`
      : `${(done / seconds).toFixed(1)}/s`;
    const left = Math.max(0, Math.round((seconds * (total - done)) / done));
    parts.push(rate, `${formatDuration(left)} left`);
  }
  return parts.join(', ');
}

/** As m:ss, or as h:mm:ss from an hour on. */
function formatDuration(seconds: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const padded = (value: number): string => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}
