/** A proof's token and vote bit in a stranger's words, as far as the proof shows them. */
import { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { printable, quote } from '../../findings/text.js';
import type { VoteStart } from '../../legacy/model.js';
import type { FileContext } from './file-context.js';

export function proposalStatements(token: string, name?: string): Statement[] {
  const shown = name === undefined ? 'this proof cannot show it' : printable(JSON.stringify(name));
  return [statement('Proposal', token), statement('Name', shown)];
}

/** Says what the vote chose. It reads the signer's verdict from the ledger, so check the vote first. */
export function choiceStatement(
  { ledger }: FileContext,
  voteBit: string,
  start: VoteStart | undefined,
): Statement {
  const isByTicket = Ledger.total([ledger], 'voteSigner').verified > 0;
  const doubt = isByTicket ? '' : "; nothing here shows that the ticket's owner chose it";
  return statement('Choice', describeChoice(voteBit, start) + doubt);
}

function describeChoice(voteBit: string, start: VoteStart | undefined): string {
  const bit = `vote bit ${quote(voteBit)}`;
  if (!start) return `this proof cannot show what ${bit} meant (as a rule, 1 was no and 2 was yes)`;
  // The server counted a vote by the text of its bit.
  const option = start.options.find(({ bits }) => bits.toString(16) === voteBit);
  return option
    ? `${quote(option.id)}, described as ${quote(option.description)}`
    : `none, because no option counts ${bit}`;
}

/** Warns that name and options are unsigned: anybody can commit a genuine entry beside others. */
export function unsignedStatement(
  name: string | undefined,
  start: VoteStart | undefined,
): Statement[] {
  const parts = [name !== undefined && 'the name', start && "the meaning of the vote's bit"];
  const shown = parts.filter(Boolean).join(' or ');
  const text = `the server did not sign ${shown}; that holds only if the commit is the archive's`;
  return shown ? [statement('Not covered', text)] : [];
}
