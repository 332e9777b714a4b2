/** The small pieces that both kinds of page are made of. */
import type { Verdict } from '../../../findings/checks.js';
import { formatCount, printable, shortToken } from '../../../findings/text.js';
import type { Row } from '../../../tables/tables.js';
import type { ChartData } from './chart-data.js';
import { markup, type Content, type Html } from './html.js';

const NAME_LENGTH = 160;

export const NONE = markup`<span class="faint">–</span>`;

/** One line of a bounded length, with no mark that could reorder the text around it. */
export function shortText(text: string, length = NAME_LENGTH): string {
  return printable(text.length > length ? `${text.slice(0, length)}…` : text);
}

export function nameOf({ name, token }: { name: string; token: string }): string {
  return name.trim() === '' ? `Proposal ${shortToken(token)}` : shortText(name);
}

export function pageOf(token: string): string {
  return `proposals/${token}.html`;
}

/** Cut, not rounded: 59.96% must not look as if it met 60%. */
export function percent(share: number | null): Content {
  if (share === null) return NONE;
  return share > 0 && share < 0.001
    ? '<0.1%'
    : `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)}%`;
}

export function day(time: string | null): Html {
  return time === null ? NONE : markup`<time datetime="${time}">${time.slice(0, 10)}</time>`;
}

export function moment(time: string | null): Html {
  if (time === null) return markup`<span class="faint">time unknown</span>`;
  return markup`<time datetime="${time}">${time.slice(0, 10)} ${time.slice(11, 16)}</time>`;
}

/** Shown short, but whole when it is copied. */
export function hash(text: string | null): Html {
  return text === null ? NONE : markup`<code class="hash" title="${text}">${text}</code>`;
}

export function person(by: { username: string | null; public_key: string | null }): Html {
  const key = by.public_key ?? '';
  const name = by.username ?? (key === '' ? 'unknown' : `key ${key.slice(0, 8)}`);
  return markup`<bdi class="person" title="${shortText(key)}">${shortText(name, 40)}</bdi>`;
}

export function stateOf({ outcome, status }: Pick<Row<'proposals'>, 'outcome' | 'status'>): string {
  return outcome ?? { archived: 'abandoned', public: 'no vote' }[status as string] ?? status;
}

export function badge(state: string): Html {
  return markup`<span class="badge ${state.replace(' ', '-')}">${state}</span>`;
}

const VERDICT_WORDS = { verified: 'verified', failed: 'failed', unverifiable: 'not checked' };

export function check(subject: string, verdict: Verdict): Html {
  return markup`<span class="check ${verdict}">${subject} ${VERDICT_WORDS[verdict]}</span>`;
}

export function tile(label: string, value: Content, note?: Content): Html {
  const shown = typeof value === 'number' ? formatCount(value) : value;
  return markup`<div class="tile"><dt>${label}</dt><dd>${shown}</dd>${note && markup`<dd class="note">${note}</dd>`}</div>`;
}

/** Shares of a whole, side by side. It is SVG because the page's policy allows no inline style. */
export function bar(parts: Record<string, number>): Html {
  const whole = Object.values(parts).reduce((sum, part) => sum + part, 0);
  let x = 0;
  const rectangles = Object.entries(parts).map(([name, part]) => {
    const width = (100 * part) / whole;
    const from = x;
    x += width;
    return (
      part > 0 &&
      markup`<rect class="${name}" x="${from.toFixed(2)}" width="${width.toFixed(2)}" height="1"/>`
    );
  });
  return markup`<svg class="bar" viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true">${rectangles}</svg>`;
}

/** `label` says in words what the picture shows. */
export function chart(data: ChartData, label: string): Html {
  return markup`<div class="chart ${data.kind}"><canvas role="img" aria-label="${label}" data-chart="${JSON.stringify(data)}">${label}</canvas></div>`;
}

export function empty(message: string): Html {
  return markup`<p class="empty">${message}</p>`;
}

export function section(id: string, title: string, lead: Content, body: Content): Html {
  return markup`<section id="${id}"><div class="section-head"><h2>${title}</h2>${lead && markup`<p>${lead}</p>`}</div>${body}</section>`;
}
