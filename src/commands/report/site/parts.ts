/** The small pieces that the pages are made of. The browser's scripts use this file too. */
import type { Verdict } from '../../../findings/checks.js';
import { formatCount, printable, shortToken } from '../../../findings/text.js';
import type { Proposal } from '../../../tables/documents.js';
import type { Row } from '../../../tables/tables.js';
import { stateOf } from '../../../tables/unfinished.js';
import type { ChartData } from './chart-data.js';
import { markup, type Content, type Html } from './html.js';
import { personPageOf, type Root } from './paths.js';

const NAME_LENGTH = 160;

export const NONE = markup`<span class="faint">–</span>`;

/** One line of a bounded length, with no mark that could reorder the text around it. */
export function shortText(text: string, length = NAME_LENGTH): string {
  return printable(text.length > length ? `${text.slice(0, length)}…` : text);
}

export function nameOf({ name, token }: { name: string; token: string }): string {
  return name.trim() === '' ? `Proposal ${shortToken(token)}` : shortText(name);
}

/** Rounded down, since 59.96% must not look as if it met 60%. */
const perMille = (share: number): number => Math.floor(share * 1000 + 1e-9);

export function percent(share: number | null): Content {
  if (share === null) return NONE;
  return share > 0 && share < 0.001 ? '<0.1%' : `${(perMille(share) / 10).toFixed(1)}%`;
}

/** Shares of a whole that add up to 100%. Each is rounded down, and the last that is not zero takes the rest. */
export function percentages(counts: readonly number[]): Content[] {
  const whole = counts.reduce((sum, count) => sum + count, 0);
  const last = counts.findLastIndex((count) => count > 0);
  const others = counts.reduce(
    (sum, count, i) => sum + (i < last ? perMille(count / whole) : 0),
    0,
  );
  return counts.map((count, i) => {
    if (i !== last) return percent(count / whole);
    return others === 0 && count < whole ? '>99.9%' : percent((1000 - others) / 1000);
  });
}

export function day(time: string | null): Html {
  return time === null ? NONE : markup`<time datetime="${time}">${time.slice(0, 10)}</time>`;
}

export function moment(time: string | null): Html {
  if (time === null) return markup`<span class="faint">time unknown</span>`;
  return markup`<time datetime="${time}">${time.slice(0, 10)} ${time.slice(11, 16)}</time>`;
}

/** The stylesheet clips the hash, but a visitor who copies it gets all of it. */
export function hash(text: string | null): Html {
  return text === null ? NONE : markup`<code class="hash" title="${text}">${text}</code>`;
}

type Signer = Pick<Row<'proposals'>, 'username' | 'public_key' | 'user_id'>;

export function personName({ username, public_key: key }: Signer): string {
  return shortText(username ?? (key ? `key ${key.slice(0, 8)}` : 'unknown'), 40);
}

export function person(by: Signer, root: Root = '../'): Html {
  const name = markup`<bdi class="person" title="${shortText(by.public_key ?? '')}">${personName(by)}</bdi>`;
  return by.user_id === null
    ? name
    : markup`<a class="who" href="${root}${personPageOf(by.user_id)}">${name}</a>`;
}

export function stateOfDocument({ status, vote }: Proposal): string {
  return stateOf({ status, outcome: vote?.outcome ?? null, vote_ended: vote?.vote_ended ?? null });
}

export function errorBadge(hasErrors: boolean): Html | false {
  return hasErrors && markup`<span class="badge error">has errors</span>`;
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

/** A table wider than the screen scrolls sideways, which a keyboard can do only with focus. */
export function scrollable(label: string, table: Html): Html {
  return markup`<div class="scroll" role="group" aria-label="${label}" tabindex="0">${table}</div>`;
}

/** A heading that only screen readers get, for a section that needs no visible one. */
export function unseenHeading(title: string): Html {
  return markup`<h2 class="unseen">${title}</h2>`;
}

export function empty(message: string): Html {
  return markup`<p class="empty">${message}</p>`;
}

export function section(id: string, title: string, lead: Content, body: Content): Html {
  return markup`<section id="${id}"><div class="section-head"><h2>${title}</h2>${lead && markup`<p>${lead}</p>`}</div>${body}</section>`;
}
