/** What the transports have in common. None of their messages holds a credential, or the query of a redirect. */
import { messageOf, systemCodeOf } from '../errors.js';

export interface Login {
  /** The only origin that is sent the credentials. */
  origin: string;
  /** The prefix of two environment variables, `_USERNAME` and `_PASSWORD`, that come before ~/.netrc. */
  variables?: string;
}

export interface Address {
  url: URL;
  login?: Login;
  /** A PEM file with what to trust at this host, in place of the usual authorities. */
  certificate?: string;
  /** The environment variable with a bearer token for this origin. */
  tokenVariable?: string;
}

/** What tells one issue of a file from the next, without downloading it. */
export interface Stamp {
  etag?: string;
  modified?: string;
  size?: number;
}

export type Download = { bytes: Buffer; stamp: Stamp } | 'unchanged';

export type Transport = (address: Address, known?: Stamp) => Promise<Download>;

export type Trouble =
  | 'not-found'
  | 'login-needed'
  /** Worth another try. */
  | 'transient'
  /** Worth another try; if that fails too, the whole host is given up. */
  | 'unreachable'
  | 'refused';

export class TransferError extends Error {
  constructor(
    readonly trouble: Trouble,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

/** Several times the largest product. */
export const MAX_DOWNLOAD_BYTES = 2 ** 30;

/** A transfer that trickles on for this many time-outs is given up. */
export const MAX_DURATION_IN_TIMEOUTS = 30;

export class Collector {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.size > MAX_DOWNLOAD_BYTES) throw new TransferError('refused', 'the file is over 1 GiB');
    this.chunks.push(chunk);
  }

  get bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

export const isSameIssue = (known: Stamp | undefined, current: Stamp): boolean =>
  known?.modified !== undefined && known.modified === current.modified && known.size === current.size;

/** The date of a stamp in seconds since 1970: an HTTP date, an FTP reply (RFC 3659, 2.3), or a file's milliseconds. */
export function secondsOfStamp({ modified = '' }: Stamp): number | undefined {
  const text = modified.replace(/^213 (\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d).*/, '$1-$2-$3T$4:$5:$6Z');
  return (Number(text) || Date.parse(text)) / 1000 || undefined;
}

/** Sorts the errors of sockets and TLS. */
export function networkError(error: unknown): TransferError {
  if (error instanceof TransferError) return error;
  const code = systemCodeOf(error) ?? '';
  const message = messageOf(error) || code;
  if (/CERT|SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/.test(code))
    return new TransferError('refused', `the server's certificate is not trusted (${message})`);
  const unreachable = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|CONNECT_TIMEOUT/.test(code);
  return new TransferError(unreachable ? 'unreachable' : 'transient', message);
}
