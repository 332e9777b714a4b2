/** The one definition of the tables. Row types, writers, schemas and the reference come from it. */
import * as z from 'zod';
import { anchorRow, participantRow } from './columns/archive.js';
import { authorizationRow, commentRow, likeRow, statusChangeRow } from './columns/events.js';
import { proposalRow, versionRow } from './columns/proposals.js';
import { eligibleTicketRow, ticketRow } from './columns/tickets.js';
import { voteRow, voteStepRow } from './columns/votes.js';
import type { TableName } from './names.js';

export const TABLES = {
  proposals: { row: proposalRow, key: ['token'], description: 'One row per proposal.' },
  versions: {
    row: versionRow,
    key: ['token', 'version'],
    description: 'One row per version of a proposal, with its text.',
  },
  status_changes: {
    row: statusChangeRow,
    key: ['token', 'sequence'],
    description: 'One row each time that an admin published, censored or archived a proposal.',
  },
  authorizations: {
    row: authorizationRow,
    key: ['token', 'sequence'],
    description: 'One row per authorization of a vote, those that only history holds included.',
  },
  comments: {
    row: commentRow,
    key: ['token', 'comment_id'],
    description: 'One row per comment. A parent precedes its replies.',
  },
  likes: {
    row: likeRow,
    key: ['token', 'sequence'],
    description: 'One row per click on like or dislike, repeats included.',
  },
  votes: {
    row: voteRow,
    key: ['token', 'ticket'],
    description:
      'One row per ticket that voted on a proposal: its first vote, which is the one that counts.',
  },
  vote_timeline: {
    row: voteStepRow,
    key: ['token', 'step'],
    description:
      'One row per commit that added votes to a ballot, and a last one for any live votes.',
  },
  participants: {
    row: participantRow,
    key: ['user_id'],
    description: 'One row per user who acted on the exported proposals. Tickets are not users.',
  },
  anchors: {
    row: anchorRow,
    key: ['root'],
    description: "One row per anchor of the archive's history, confirmed or not.",
  },
  eligible_tickets: {
    row: eligibleTicketRow,
    key: ['token', 'ticket'],
    description:
      "One row per ticket in a vote's snapshot, which is unsigned. Written only when it is named.",
  },
  tickets: {
    row: ticketRow,
    key: ['ticket'],
    description:
      'One row per ticket that could vote, or voted, on an exported proposal. Written only when it is named.',
  },
} as const satisfies Record<TableName, { row: z.ZodObject; key: string[]; description: string }>;

/** A row of the named table. */
export type Row<Name extends TableName> = z.output<(typeof TABLES)[Name]['row']>;

export type Cell = string | number | boolean | null;
export type AnyRow = Readonly<Record<string, Cell>>;

export interface Column {
  name: string;
  /** As the Frictionless Table Schema names them. */
  type: 'string' | 'integer' | 'number' | 'boolean' | 'datetime';
  nullable: boolean;
  description: string;
  /** The values that the column can hold, if it is an enumeration. */
  values?: string[];
  /** The column can hold any text that a user typed, so CSV must quote it. */
  freeText: boolean;
}

export function columnsOf(table: TableName): Column[] {
  return Object.entries<z.ZodType>(TABLES[table].row.shape).map(([name, shape]) => {
    const value = shape instanceof z.ZodNullable ? (shape.unwrap() as z.ZodType) : shape;
    return {
      name,
      type: typeOf(value),
      nullable: value !== shape,
      description: shape.description ?? '',
      ...(value instanceof z.ZodEnum && { values: value.options.map(String) }),
      freeText: value instanceof z.ZodString && !value.def.checks?.length,
    };
  });
}

function typeOf(value: z.ZodType): Column['type'] {
  if (value instanceof z.ZodISODateTime) return 'datetime';
  if (value instanceof z.ZodNumberFormat) return 'integer';
  if (value instanceof z.ZodNumber) return 'number';
  return value instanceof z.ZodBoolean ? 'boolean' : 'string';
}
