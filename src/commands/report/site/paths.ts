/** The paths of the site's files, relative to its folder. */

export const FRONT_PAGE = 'index.html';
export const PEOPLE_PAGE = 'people.html';
export const SEARCH_PAGE = 'search.html';
export const TICKETS_PAGE = 'tickets.html';
export const SEARCH_ENTRIES = 'search/entries.js';
export const TICKET_INDEX = 'tickets/index.js';

/** The relative path from a page to the site's folder. */
export type Root = '' | '../';

export function pageOf(token: string): string {
  return `proposals/${token}.html`;
}

export function personPageOf(userId: string): string {
  return `people/${userId}.html`;
}

export function versionsFileOf(token: string): string {
  return `versions/${token}.js`;
}

export function ticketShardOf(prefix: string): string {
  return `tickets/${prefix}.js`;
}
