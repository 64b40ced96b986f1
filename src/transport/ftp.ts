import { Writable } from 'node:stream';
import { Client, FTPError } from 'basic-ftp';
import { credentialsFor, trustIn } from './credentials.js';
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

export async function getByFtp(
  { url, certificate }: Address,
  known: Stamp | undefined,
  timeoutSeconds: number,
  signal?: AbortSignal,
): Promise<Download> {
  const { secure, port } = MODES[url.protocol as keyof typeof MODES];
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const client = new Client(1000 * timeoutSeconds, { allowSeparateTransferHost: false });
  ignorePassiveAddress(client);
  const close = (): void => {
    client.close();
  };
  const deadline = setTimeout(close, 1000 * MAX_DURATION_IN_TIMEOUTS * timeoutSeconds);
  signal?.addEventListener('abort', close);
  let connected = false;
  try {
    const access = {
      host,
      port: Number(url.port) || port,
      secure,
      secureOptions: await trustIn(certificate),
      ...((await credentialsFor(host)) ?? ANONYMOUS),
    };
    // A closed client would connect again.
    signal?.throwIfAborted();
    await client.access(access);
    connected = true;
    // A path counts from the login folder (RFC 1738, 3.2.2). Where that fails, it is tried from the root.
    const path = decodeURIComponent(url.pathname);
    return await download(client, path.slice(1), known).catch(async (error: unknown) => {
      if (
        !(error instanceof FTPError && error.code === FILE_UNAVAILABLE) ||
        (await client.pwd().catch(() => '/')) === '/'
      )
        throw error;
      return download(client, path, known);
    });
  } catch (error) {
    throw sorted(error, url.host, connected);
  } finally {
    clearTimeout(deadline);
    signal?.removeEventListener('abort', close);
    client.close();
  }
}

async function download(client: Client, path: string, known: Stamp | undefined): Promise<Download> {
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
}

/** Behind NAT a server names its private address for the data, and any server may name another's. Only its own is used. */
function ignorePassiveAddress({ ftp }: Client): void {
  const request = ftp.request.bind(ftp);
  ftp.request = async (command) => {
    const response = await request(command);
    const serverAddress = /\d+(\.\d+){3}$/.exec(ftp.socket.remoteAddress ?? '')?.[0].replaceAll('.', ',');
    return command === 'PASV' && serverAddress
      ? { ...response, message: response.message.replace(/\b\d{1,3}(,\d{1,3}){3}/, serverAddress) }
      : response;
  };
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
