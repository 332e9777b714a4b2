import { describe, expect, it } from 'vitest';
import { checked, verifiedIn } from '../../../support/migrations.js';
import { codesOf } from '../../../support/scenario.js';
import { exchange, ticket, toBase64, vsp, walletSign } from './native-cases.js';

const options = { network: 'simnet' } as const;
const formsIn = ({ statements }: { statements: string[] }) =>
  statements.filter((line) => line.startsWith('Form '));

describe('a pasted message', () => {
  const pasted = (signed: string, shown: string) =>
    checked([ticket.address, walletSign(signed), shown].join('\n'), options);

  it.each([
    ['Mine', 'Mine \t\n \n', 'without the white space at its end'],
    ['One\r\nTwo', 'One  \nTwo  \n', 'without the spaces at the ends of its lines'],
    ['Mine ', 'Mine \n', undefined],
  ])('%j is found in %j', async (signed, shown, change) => {
    const result = await pasted(signed, shown);
    expect([verifiedIn(result), result.statements[1]]).toEqual([
      { signedMessage: 1 },
      expect.stringContaining(JSON.stringify(signed)),
    ]);
    expect(formsIn(result)).toEqual(change ? [expect.stringContaining(change)] : []);
  });

  it.each(['It  is', ' It is', 'It is not'])('%j is another message', async (shown) => {
    expect(codesOf(await pasted('It is', shown))).toEqual(['message.signature']);
  });
});

describe("a record from vspd's admin page", () => {
  const pinned = { ...options, vspKey: toBase64(vsp.publicKey), address: ticket.address };
  const ALL = { vspRequest: 1, vspResponse: 1, vspEcho: 1 };
  const indent = (body: string) => JSON.stringify(JSON.parse(body), null, 4);
  const page = ({ req, reqs, rsp, rsps }: ReturnType<typeof exchange>) =>
    `Change 1\nRequest\t\n${indent(req)}\nRequest\nSignature\t${reqs}\nResponse\t\n${indent(rsp)}\nResponse\nSignature\t${rsps}\n`;

  it.each([2020, 'now'] as const)('of %s verifies as text and in JSON', async (era) => {
    const good = exchange(era, 'not now');
    for (const input of [page(good), { ...good, req: indent(good.req), rsp: indent(good.rsp) }]) {
      const result = await checked(input, pinned);
      expect([verifiedIn(result), formsIn(result).length]).toEqual([ALL, 2]);
    }
    expect(codesOf(await checked(page(good).replace('not now', 'notnow'), pinned))).toContain(
      'vsp.requestSignature',
    );
    expect(codesOf(await checked(page(good).replace(': 2,', ': 3,'), pinned))).toEqual([
      'vsp.responseSignature',
    ]);
  });

  it("finds a client's own spacing in the response", async () => {
    const req = exchange('now').req.replaceAll(':', ': ');
    const rsp = JSON.stringify({ request: Buffer.from(req).toString('base64') });
    const text = page({ req, reqs: walletSign(req), rsp, rsps: toBase64(vsp.sign(rsp)) });
    expect(verifiedIn(await checked(text, pinned))).toEqual(ALL);
    const unpinned = await checked(text, options);
    expect([formsIn(unpinned), unpinned.statements.join()]).toEqual([
      [],
      expect.stringContaining(`gives ${ticket.address}`),
    ]);
  });

  it('is refused beside another, which would pass unread', async () => {
    expect(codesOf(await checked(page(exchange('now')).repeat(2), pinned))).toEqual([
      'bundle.invalid',
    ]);
  });
});
