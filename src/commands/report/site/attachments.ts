/**
 * A proposal's files. Each is stored under its hash, with an extension that is chosen from its
 * bytes and that no browser executes. An SVG is stored as text, because it could run a script
 * when opened by itself.
 */
import { asBuffer } from '../../../crypto/bytes.js';
import { countOf } from '../../../findings/text.js';
import { INDEX_FILE, METADATA_FILE } from '../../../legacy/layout.js';
import type { PayloadFile, Version } from '../../../legacy/model.js';
import { sniffMime } from '../../../tstore/mime.js';
import { markup, type Html } from './html.js';
import { shortText } from './parts.js';

const PICTURES: Record<string, string | undefined> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/gif': 'gif',
  'image/webp': 'webp',
};
const PREVIEW_BYTES = 4096;

export interface Attachment extends PayloadFile {
  /** The path of the site's copy, relative to the site's folder. */
  stored: string;
  kind: 'picture' | 'text' | 'binary';
}

export function attachmentsOf({ payload }: Version): Attachment[] {
  return payload
    .filter(({ name }) => name !== INDEX_FILE && name !== METADATA_FILE)
    .map((file) => {
      const mime = sniffMime(file.bytes);
      const kind = PICTURES[mime] ? 'picture' : mime.startsWith('text/') ? 'text' : 'binary';
      const extension = PICTURES[mime] ?? (kind === 'text' ? 'txt' : 'bin');
      return { ...file, kind, stored: `files/${file.digest}.${extension}` };
    });
}

export function picturesOf(attachments: readonly Attachment[]): Map<string, string> {
  const pictures = attachments.filter(({ kind }) => kind === 'picture');
  return new Map(pictures.map(({ name, stored }) => [name, `../${stored}`]));
}

export function attachmentList(attachments: readonly Attachment[]): Html | false {
  const items = attachments.map(({ name, bytes, stored, kind }) => {
    const start = asBuffer(bytes).toString('utf8', 0, PREVIEW_BYTES);
    return markup`<figure>
      ${kind === 'picture' && markup`<img src="../${stored}" alt="${shortText(name)}" loading="lazy">`}
      ${kind === 'text' && markup`<pre tabindex="0">${start}${bytes.length > PREVIEW_BYTES && '…'}</pre>`}
      <figcaption><a href="../${stored}"><bdi>${shortText(name)}</bdi></a> <span class="faint">${countOf(bytes.length, 'byte')}</span></figcaption>
    </figure>`;
  });
  return items.length > 0 && markup`<div class="attachments">${items}</div>`;
}
