/** All that the catalogue says of one check or one finding code. */
import {
  FINDING_CODES,
  recordOf,
  severityOf,
  unvouched,
  type FindingCode,
} from '../../findings/catalogue.js';
import type { CheckName } from '../../findings/checks.js';
import { checkWords } from '../../findings/words/words.js';
import { wrap } from '../summary/layout.js';
import { paint } from '../terminal.js';

const EFFECTS = {
  error: 'This is an error: data is altered, corrupt or missing. It makes the exit code 1.',
  warning:
    'This is a warning: the old server misbehaved, or the copy is not as it should be. It fails a run only under `--strict`.',
  note: 'This is a note. It is worth knowing, and never fails a run.',
};

type Section = [heading: string, text: string | undefined];

export function checkPage(check: CheckName, width: number): string[] {
  const words = checkWords(check);
  const lead = words ? `This is a check. One item is ${words.item}.` : 'This is a check.';
  return page([check, words?.label], lead, width, [
    ['What it shows', words?.shows],
    ['What it does not show', words?.doesNotShow],
    [
      'To insist on it',
      `\`--require ${check}\` fails a run in which this check leaves anything not checked.`,
    ],
  ]);
}

export function findingPage(code: FindingCode, width: number): string[] {
  const words = recordOf(code);
  return page([code, words?.title], EFFECTS[severityOf(code)], width, [
    ['What it means', words?.meaning],
    ['Usual causes', words?.causes],
    ['What to do', words?.nextStep],
    ['See also', counterpartsOf(code).join(', ')],
  ]);
}

/** The codes that the same fault gets when history does, or does not, vouch for the entry. */
function counterpartsOf(code: FindingCode): string[] {
  return FINDING_CODES.filter(
    (other) => other !== code && (unvouched(other) === code || unvouched(code) === other),
  );
}

function page(
  title: (string | undefined)[],
  lead: string,
  width: number,
  sections: Section[],
): string[] {
  return [
    ...wrap(title.filter(Boolean).join(': '), width).map((line) => paint(line, 'bold')),
    ...wrap(lead, width),
    ...sections.flatMap(([heading, text]) =>
      text ? ['', paint(heading, 'bold'), ...wrap(text, width, '  ')] : [],
    ),
  ];
}
