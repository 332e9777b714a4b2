/** An address that the user named, split into what may be printed and what may not. */
import { X509Certificate } from 'node:crypto';
import { unescape } from 'node:querystring';
import { FormatError, RunError } from '../findings/errors.js';
import { readUserFile } from './user-text.js';

export interface Credentials {
  user: string;
  password: string;
}

export interface Endpoint {
  origin: string;
  /** Empty, or a path with no slash at its end. */
  basePath: string;
  credentials?: Credentials | undefined;
  /** Whether what is sent stays private: over TLS, or on this machine. */
  confidential: boolean;
  isLoopback: boolean;
}

export function isLoopbackHost(host: string): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|::1|\[::1\])$/i.test(host);
}

/** With no scheme, HTTPS is meant. No error repeats the text, which may hold a password. */
export function parseEndpoint(text: string, option: string): Endpoint {
  const trimmed = text.trim();
  const whole = /^[a-z][a-z\d+.-]*:\/\//i.test(trimmed) ? trimmed : `https://${trimmed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new RunError('usage', `${option} must be an http:// or https:// URL`);
  }
  // An @ in the path means that a slash in the password has made the user's name the host.
  if (url.search || url.hash || url.pathname.includes('@')) {
    throw new RunError(
      'usage',
      `${option} must have no query or fragment, and a password in it must be percent-encoded`,
    );
  }
  const named = url.username !== '' || url.password !== '';
  return {
    origin: url.origin,
    basePath: url.pathname.replace(/\/+$/, ''),
    credentials: named
      ? { user: unescape(url.username), password: unescape(url.password) }
      : undefined,
    confidential: url.protocol === 'https:' || isLoopbackHost(url.hostname),
    isLoopback: isLoopbackHost(url.hostname),
  };
}

/** The file's PEM text. It is parsed here since Node silently ignores text with no certificate. */
export function readCertificate(path: string): string {
  return readUserFile(path, 'the certificate', (text) => {
    try {
      new X509Certificate(text);
    } catch {
      throw new FormatError('it holds no certificate in PEM form');
    }
    return text;
  });
}
