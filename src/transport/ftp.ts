import { Writable } from 'node:stream';
import { Client, FTPError } from 'basic-ftp';
import { credentialsFor } from './credentials.js';
import {
  Collector,
  isSameIssue,
  MAX_DURATION_IN_TIMEOUTS,
  networkError,
  TransferError,
  type Address,
  type Download,
  type Stamp,
} from './transfer.js';

/** As curl and FileZilla name them: `ftps` is TLS from the start, and `ftpes` asks for it on the usual port. */
const MODES = {
  'ftp:': { secure: false, port: 21 },
  'ftpes:': { secure: true, port: 21 },
  'ftps:': { secure: 'implicit', port: 990 },
} as const;

const ANONYMOUS = { user: 'anonymous', password: 'phasecomb@' };
const [NOT_LOGGED_IN, FILE_UNAVAILABLE] = [530, 550];

export async function getByFtp({ url }: Address, known: Stamp | undefined, timeoutSeconds: number): Promise<Download> {
  const { secure, port } = MODES[url.protocol as keyof typeof MODES];
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const path = decodeURIComponent(url.pathname);
  // A server may name any address for the data connection; only its own is used.
  const client = new Client(1000 * timeoutSeconds, { allowSeparateTransferHost: false });
  const deadline = setTimeout(
    () => {
      client.close();
    },
    1000 * MAX_DURATION_IN_TIMEOUTS * timeoutSeconds,
  );
  let connected = false;
  try {
    await client.access({
      host,
      port: Number(url.port) || port,
      secure,
      ...((await credentialsFor(host)) ?? ANONYMOUS),
    });
    connected = true;
    const stamp = {
      size: await client.size(path).catch(unsupported),
      modified: (await client.send(`MDTM ${path}`).catch(unsupported))?.message,
    };
    if (isSameIssue(known, stamp)) return 'unchanged';
    const collector = new Collector();
    await client.downloadTo(sinkOf(collector), path);
    const { bytes } = collector;
    if (bytes.length !== (stamp.size ?? bytes.length))
      throw new TransferError('transient', `${bytes.length} of ${stamp.size ?? 0} bytes came`);
    return { bytes, stamp };
  } catch (error) {
    throw sorted(error, url.host, connected);
  } finally {
    clearTimeout(deadline);
    client.close();
  }
}

/** SIZE and MDTM are optional (RFC 3659); whether the file is there, the download tells. */
function unsupported(error: unknown): undefined {
  if (!(error instanceof FTPError)) throw error;
  return undefined;
}

const sinkOf = (collector: Collector): Writable =>
  new Writable({
    write(chunk: Buffer, _, done): void {
      try {
        collector.add(chunk);
        done();
      } catch (error) {
        done(error as Error);
      }
    },
  });

function sorted(error: unknown, host: string, connected: boolean): TransferError {
  if (!(error instanceof FTPError)) {
    const { trouble, message } = networkError(error);
    return new TransferError(trouble === 'transient' && !connected ? 'unreachable' : trouble, message);
  }
  // The reply's text is left out, since some servers repeat the user's name in it.
  const message = `FTP ${error.code} from ${host}`;
  if (error.code === FILE_UNAVAILABLE && connected) return new TransferError('not-found', message);
  if (error.code === NOT_LOGGED_IN) return new TransferError('login-needed', message);
  return new TransferError(error.code < 500 ? 'transient' : 'refused', message);
}
