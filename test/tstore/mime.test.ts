import { describe, expect, it } from 'vitest';
import { sniffMime } from '../../src/tstore/mime.js';

describe('MIME sniffing', () => {
  it.each([
    ['', 'text/plain; charset=utf-8'],
    ['A plan\n<script>', 'text/plain; charset=utf-8'],
    ['\n <h1>A plan</h1>', 'text/html; charset=utf-8'],
    ['<h2>A plan</h2>', 'text/plain; charset=utf-8'],
    ['<?xml version="1.0"?><svg/>', 'text/xml; charset=utf-8'],
    ['<svg></svg>', 'text/plain; charset=utf-8'],
    ['BMW sponsorship', 'image/bmp'],
    ['\x89PNG\r\n\x1a\n\0', 'image/png'],
    ['\xff\xd8\xff\xe0', 'image/jpeg'],
    ['\0\0\0\x14ftypisom\0\0\0\0mp41', 'video/mp4'],
    ['text\0', 'application/octet-stream'],
    [`${'a'.repeat(512)}\0`, 'text/plain; charset=utf-8'],
  ])('takes %j as Go does', (content, mime) => {
    expect(sniffMime(Buffer.from(content, 'latin1'))).toBe(mime);
  });
});
