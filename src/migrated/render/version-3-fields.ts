/** The fields that only a manifest of version 3 has. Each is left out where it has nothing to say. */
import type { View } from '../../archive/verification/visibility.js';
import type { AnchorRanks } from '../../git/anchors.js';
import type { Manifest } from '../format/manifest.js';

type Fields = Pick<Manifest, 'doNotPublish' | 'unpublished' | 'cmsRecords' | 'anchorRanks'>;

interface Plan {
  tokens: readonly string[];
  leftOut: Manifest['leftOut'];
  ranks: AnchorRanks;
  cmsRecords: string[];
}

export function version3Fields(view: View, { tokens, leftOut, ranks, cmsRecords }: Plan): Fields {
  const { branches, absentUnpublished } = view.run.copy;
  const count = branches.size + absentUnpublished;
  const held = [...branches].filter(([token]) => tokens.includes(token));
  const namesOne = held.length > 0 || leftOut.some(({ unpublished }) => unpublished);
  const secrets = [
    ...(namesOne ? ['records that the server never published'] : []),
    ...(cmsRecords.length > 0 ? ["contractors' invoices or DCCs"] : []),
  ];
  return {
    ...(secrets.length > 0 && {
      doNotPublish: `This folder must not be published: it holds ${secrets.join(', and ')}.`,
    }),
    ...(count > 0 && {
      unpublished: {
        count,
        branches: Object.fromEntries(held.map(([token, { tip }]) => [token, tip])),
      },
    }),
    ...(cmsRecords.length > 0 && { cmsRecords }),
    ...(Object.keys(ranks).length > 0 && { anchorRanks: { ...ranks } }),
  };
}
