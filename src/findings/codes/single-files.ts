/** Findings about single files that other programs made. */
import type { FindingTopic } from './shape.js';

export const SINGLE_FILE_TOPIC = {
  heading: 'Files from other programs',
  findings: {
    'bundle.invalid': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: 'The file is malformed',
      meaning:
        'The file is malformed, has the keys of two kinds of file, or repeats a ticket in its list of eligible tickets. A token that is not 16 or 64 hex digits, or an unknown state or status, gets this too.',
      causes: 'The download was cut short, or the file was edited.',
      nextStep: 'Download the file again, and check it unchanged.',
    },
    'bundle.unverified': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'Anybody could have made the file',
      meaning:
        "The file is not empty, but nothing in it could be verified. Or a server key is pinned and the server did not sign it, or no signature covers an imported record's files.",
      causes: 'A key was not given, or this kind of file holds no signature of the server.',
      nextStep:
        'Do not take the file as proof. Supply what the checks lack, or verify the git archive instead.',
    },
    'bundle.unread': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'A signed part of the file was not read',
      meaning:
        'The file holds a signature, a receipt or a payload that no check took up. That part could have been changed, whatever the checks say of the rest.',
      causes:
        'The part is under a key or in a metadata stream that this tool does not know, or it is malformed. Or somebody added it.',
      nextStep: 'Do not rely on that part. To refuse such a file, pass `--strict`.',
    },
    'message.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: 'The address did not sign the message',
      meaning: 'The signature does not fit this message and this address.',
      causes:
        'The message was changed, if only by a space or a line break. Or another address signed it.',
      nextStep: 'Get the exact message, address and signature from the signer.',
    },
    'vsp.requestSignature': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: "A request's signature is wrong",
      meaning: "The client's signature of a vspd request does not verify.",
      causes: 'The request was changed, or the ticket has an alternate signing address.',
      nextStep:
        'Check the request exactly as it was sent. Give an alternate signing address with `--address`.',
    },
    'vsp.responseSignature': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: "A response's signature is wrong",
      meaning: "The server's signature of a vspd response does not verify.",
      causes: 'The response was changed, or another VSP signed it.',
      nextStep: "Check the response exactly as it arrived, with that VSP's key in `--vsp-key`.",
    },
    'vsp.echo': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: 'A response to another request',
      meaning: 'A vspd response repeats the request that it answers. This one repeats another.',
      causes: 'A request and a response of two exchanges were put together.',
      nextStep: 'Find the response that belongs to this request.',
    },
  },
} as const satisfies FindingTopic;
