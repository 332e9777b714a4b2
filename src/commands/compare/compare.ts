/** Holds a running politeiad against the migrated folder that was imported into it. */
import * as z from 'zod';
import { tokensOf } from '../../archive/input/archive-copy.js';
import type { CheckOptions, VerifyOptions } from '../../archive/verification/options.js';
import { loadEach, selectForOutput, type LeftOut } from '../../archive/verification/selection.js';
import { withSession } from '../../archive/verification/session.js';
import { loadForOutput, type View } from '../../archive/verification/visibility.js';
import { wholeProposal } from '../../conversion/whole-proposal.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import type { Report } from '../../findings/report.js';
import { compareText, countOf } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Endpoint } from '../../io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../io/http.js';
import { METADATA_FILE } from '../../legacy/layout.js';
import { openAuditedSession } from '../../migrated/audited-session.js';
import { goList } from '../../tstore/read-shapes.js';
import { STATE } from '../../tstore/shapes.js';
import { v2Token } from '../../tstore/token.js';
import { extendExamination } from '../../verdict/examination.js';
import { resolvePins } from '../../verdict/pins.js';
import { reportOf } from '../../verdict/verdict.js';
import { compareComments } from './comments.js';
import { compareItem } from './comparison.js';
import { Politeiad } from './politeiad.js';
import { compareRecord, legacyTokenOf } from './records.js';
import { compareVoting } from './votes.js';

export interface CompareOptions extends CheckOptions, Pick<VerifyOptions, 'tokens'> {
  endpoint: Endpoint;
  http: HttpOptions;
}

/** What an operator needs for the switch to the new server. */
export interface Handover {
  /** Each published proposal's old token, and its token on the server. */
  tokens: { legacy: string; live: string }[];
  /** politeiawww fails on a record or comment whose user has no account. */
  accounts: { id: string; username?: string | undefined }[];
  /** Legacy tokens. The site shows these approved proposals as still being paid. */
  unbilled: string[];
}

export interface Compared {
  report: Report & { handover: Handover };
  leftOut: LeftOut[];
}

const billingReply = z.object({ billingstatuschanges: goList(z.unknown()) });

export async function compareMigration(folder: string, options: CompareOptions): Promise<Compared> {
  const pins = await resolvePins(options, options);
  const http = new HttpClient(options.endpoint, {
    maxReplyBytes: LIMITS.ballotBytes,
    retries: 2,
    ...options.http,
  });
  try {
    return await withSession(openAuditedSession(folder, pins, options), async (session) => {
      const politeiad = new Politeiad(http);
      // This comes before the audit, so that a wrong address is refused at once.
      const found = await findRecords(politeiad, options.includeUnpublished);
      return compareView(await session.verify(), politeiad, found, options);
    });
  } finally {
    await http.close();
  }
}

/** By the server's token: the old token that the record states, if any. */
async function findRecords(
  politeiad: Politeiad,
  includeUnvetted = false,
): Promise<Map<string, string | undefined>> {
  const tokens = [
    ...(await politeiad.inventory(STATE.vetted)),
    ...(includeUnvetted ? await politeiad.inventory(STATE.unvetted) : []),
  ];
  const found = new Map<string, string | undefined>(tokens.map((token) => [token, undefined]));
  for await (const record of politeiad.latest(tokens, [METADATA_FILE]))
    found.set(record.censorshiprecord.token, legacyTokenOf(record));
  return found;
}

async function compareView(
  view: View,
  politeiad: Politeiad,
  found: Map<string, string | undefined>,
  options: CompareOptions,
): Promise<Compared> {
  const { report, tokens, leftOut } = selectForOutput(view, {});
  const disputedRfps = report.findings.flatMap(
    ({ code, token = '' }) =>
      (code === 'runoff.oldRuleDiffers' && view.checked.get(token)?.vote?.runoffOf) || [],
  );
  const isImported = (token: string): boolean =>
    !leftOut.some((each) => each.token === token) && tokensOf(view.run.copy).includes(token);
  const handover: Handover = { tokens: [], accounts: [], unbilled: [] };
  const accounts = new Map<string, string | undefined>();
  const [whole, ledgers] = [new Ledger(), [] as Ledger[]];
  const load = (token: string): Promise<VerifiedProposal> => loadForOutput(view, token);
  let byGoTool = 0;
  for await (const proposal of loadEach(view, tokens, load, {
    ...options,
    phase: 'comparing with the server',
  })) {
    const { token: legacy, voting } = proposal;
    const ledger = new Ledger(legacy);
    ledgers.push(ledger);
    const token = found.has(v2Token(legacy))
      ? v2Token(legacy)
      : [...found].find(([, stated]) => stated === legacy)?.[0];
    const fitted = attempt(() => wholeProposal(proposal, isImported, () => undefined));
    if (token === undefined || fitted instanceof FormatError) {
      compareItem({ ledger, proposal }, 'the record', {}, undefined);
      continue;
    }
    found.delete(token);
    const comparison = {
      politeiad,
      token,
      latest: await politeiad.record(token, 0),
      proposal,
      whole: fitted,
      isByGoTool: token !== v2Token(legacy),
      hasOldRuleWinner:
        voting?.start.type === 'runoff' && disputedRfps.includes(proposal.linkTo ?? ''),
      ledger,
    };
    byGoTool += Number(comparison.isByGoTool);
    await compareRecord(comparison);
    const commenters = await compareComments(comparison);
    const names = new Map(
      [fitted.UserMetadata, ...fitted.CommentAdds, ...fitted.CommentVotes].map(
        ({ userid, publickey }) => [userid, proposal.userOf(publickey).username],
      ),
    );
    for (const id of [...names.keys(), ...commenters])
      accounts.set(id, names.get(id) ?? accounts.get(id));
    if (proposal.status !== 'public' && proposal.status !== 'archived') continue;
    await compareVoting(comparison);
    handover.tokens.push({ legacy, live: token });
    // An RFP is not paid, so it needs no billing status.
    if (voting?.outcome !== 'approved' || proposal.status !== 'public' || proposal.linkBy) continue;
    const billing = await politeiad.read(token, 'pi', 'billingstatuschanges', billingReply);
    if (billing.billingstatuschanges.length === 0) handover.unbilled.push(legacy);
  }

  if (byGoTool > 0) {
    const message = `${countOf(byGoTool, 'record')} came through legacypoliteia import, which drops earlier versions, signatures and receipts, and gives new tokens`;
    whole.report('compare.goImporter', {}, message);
  }
  if (found.size > 0 && !options.tokens?.length) {
    const message = `the server has ${countOf(found.size, 'record')} beside those that were compared`;
    whole.report('compare.extra', { values: { count: found.size } }, message);
  }
  handover.accounts = [...accounts]
    .sort(([a], [b]) => compareText(a, b))
    .map(([id, username]) => ({ id, username }));
  const examination = extendExamination(view.examination, {
    ledgers: [whole, ...ledgers],
    listedChecks: ['liveServer'],
  });
  return { report: { ...reportOf(view.run.pins, examination), handover }, leftOut };
}
