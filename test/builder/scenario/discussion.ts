/** Proposals whose interest lies in their versions, comments and text. */
import { noisePng } from '../png.js';
import type { LegacyServer } from '../server.js';
import { castVotes, type Electorate } from './electorate.js';

/** The text of the one censored comment. It appears nowhere else, so a test can search for it. */
export const CENSORED_TEXT = 'Buy cheap watches from the zebra emporium.';

/**
 * Edited before publication and twice after, renamed, moved from struct version 1 to 2, with an
 * unknown stream and overwritten authorizations. The last one is signed with the author's new key.
 */
export function edited(server: LegacyServer, { voters, eligible }: Electorate): string {
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const token = server.submit({
    structVersion: 1,
    name: 'A draft',
    author: alice,
    attachments: { 'notes.txt': 'Removed before publication.\n' },
    streams: { 7: '{"version":1,"note":"a stream that no reader knows"}' },
  });
  server.hour();
  server.edit(token, { name: 'Marketing plan', attachments: {} });
  server.wait(60);
  // This precedes the older commits of the draft, so author dates run backwards.
  server.commit('Update README.md', {
    'README.md': `${server.read('README.md')}It is made for tests.\n`,
  });
  server.publish(token, { structVersion: 1 });
  const question = server.comment(token, bob, 'What is the budget?');
  server.authorize(token);
  server.hour({ confirm: false });

  server.comment(token, alice, 'I will add it.', question);
  server.edit(token, {
    text: 'The budget is 1,000 DCR.',
    attachments: { 'chart.png': noisePng('chart', 4) },
  });
  server.like(token, alice, question);
  server.hour();

  server.edit(token, { structVersion: 2, name: 'Marketing and events plan' });
  server.comment(token, bob, 'Thank you.', '2');
  server.authorize(token);
  server.revoke(token);
  server.hour();
  server.authorize(token, { by: server.user('alice', 2) });
  server.startVote(token, { eligible });
  castVotes(server, token, voters, 5, 1);
  server.hour();
  castVotes(server, token, voters.slice(6), 4, 2);
  server.hour();
  castVotes(server, token, voters.slice(12), 3, 1);
  server.hour();
  return token;
}

/** Every oddity of comments and likes. No vote. */
export function discussed(server: LegacyServer): string {
  const [alice, bob, carol] = [server.user('alice'), server.user('bob'), server.user('carol')];
  const token = server.propose({ name: 'A lively discussion', author: carol });
  const first = server.comment(token, alice, 'I support this.');
  const reply = server.comment(token, bob, 'Why?', first);
  server.comment(token, alice, 'Because it is cheap.', reply);
  const posted = server.comment(token, bob, 'Posted twice.');
  const reposted = server.comment(token, bob, 'Posted twice.');
  server.comment(token, carol, 'My parent does not exist.', '99');
  server.comment(token, carol, 'My parent is no number.', 'abc');
  const spam = server.comment(token, server.user('mallory'), CENSORED_TEXT);
  server.hour();

  // Three equal likes leave one, two leave none, and the opposite action replaces a like.
  for (const by of [bob, bob, bob, carol, carol]) server.like(token, by, first);
  server.like(token, carol, reply);
  server.like(token, carol, reply, -1);
  // Two keys of one user: two likes by key, and by user a like and its undoing.
  server.like(token, alice, posted);
  server.like(token, server.user('alice', 2), posted);
  server.like(token, carol, reposted);
  server.like(token, alice, spam, -1);
  server.comment(token, bob, 'A reply to what will be censored.', spam);
  server.hour();
  server.censor(token, spam, 'Spam & <advertising>');
  server.hour();
  return token;
}

const HOSTILE_MARKDOWN = [
  '<script>alert("proposal")</script>',
  '<img src=x onerror="alert(1)">',
  '[a link](javascript:alert(2)) ![a tracker](https://tracker.invalid/pixel.png)',
  '<iframe src="https://frame.invalid/"></iframe> </textarea></title><!--',
  'Ünïcödé, 日本語 and 🗳.',
].join('\n\n');

const HOSTILE_COMMENTS = [
  '<script>alert("comment")</script> & [x](javascript:alert(3))',
  '=1+1',
  '+SUM(A1:A9)',
  '-2+3',
  '@SUM(1,2)',
  '\t=1+1',
  'A "quote", a comma,\r\na line end, a \\b that is no backspace and a \b that is.',
  'Separators \u2028 and \u2029, }{ between braces, and 🗳.',
];

/** Markup, formulas and odd file names, which must stay data in every output. */
export function hostile(server: LegacyServer): string {
  const token = server.propose({
    name: '=HYPERLINK("https://formula.invalid/","<b>Fund</b> R&D")',
    author: server.user('mallory'),
    text: HOSTILE_MARKDOWN,
    attachments: {
      'Screen Shot 1.png': noisePng('screen', 2),
      'r\u00e9sum\u00e9 日本.txt': 'A name in NFC.\n',
      'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg"><script>alert("svg")</script></svg>\n',
    },
  });
  for (const text of HOSTILE_COMMENTS) server.comment(token, server.user('mallory'), text);
  server.hour();
  return token;
}
