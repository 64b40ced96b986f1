import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { CookieJar } from 'tough-cookie';
import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { getOrCreate } from '../math/collections.js';
import { credentialsFor, trustIn } from './credentials.js';
import {
  Collector,
  MAX_DOWNLOAD_BYTES,
  MAX_DURATION_IN_TIMEOUTS,
  networkError,
  TransferError,
  type Address,
  type Download,
  type Login,
  type Stamp,
} from './transfer.js';

/** An Earthdata login takes four. */
const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

type Response = Dispatcher.ResponseData;

/**
 * HTTP and HTTPS. Redirects are followed by hand, because a login leads through another origin and back: the cookies
 * of every hop must be kept, and the password must go to one hop alone.
 */
export class HttpClient {
  private readonly jar = new CookieJar();
  /** By the certificate that they trust. */
  private readonly dispatchers = new Map<string | undefined, Promise<Dispatcher>>();
  private readonly timeoutMs: number;
  private isClosed = false;

  constructor(
    timeoutSeconds: number,
    private readonly userAgent: string,
  ) {
    this.timeoutMs = Math.ceil(1000 * timeoutSeconds);
  }

  async get({ url: first, login, certificate, tokenVariable }: Address, known?: Stamp): Promise<Download> {
    const signal = AbortSignal.timeout(MAX_DURATION_IN_TIMEOUTS * this.timeoutMs);
    try {
      let url = first;
      for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
        const isOwn = url.origin === first.origin;
        const headers = await this.headersFor(url, login, known);
        if (isOwn && tokenVariable) headers.authorization = bearer(url, tokenVariable);
        const response = await request(url, {
          dispatcher: await this.dispatcherFor(isOwn ? certificate : undefined),
          headers,
          signal,
        });
        for (const cookie of [response.headers['set-cookie'] ?? []].flat())
          await this.jar.setCookie(cookie, url.href, { ignoreError: true });
        if (response.statusCode === 200) return await read(response, first);
        await response.body.dump();
        if (response.statusCode === 304 && known) return 'unchanged';
        url = redirectOf(response, url, Boolean(login ?? tokenVariable));
      }
      throw new TransferError('refused', `more than ${MAX_REDIRECTS} redirects`);
    } catch (error) {
      throw networkError(error);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(Array.from(this.dispatchers.values(), async (dispatcher) => (await dispatcher).destroy()));
  }

  private dispatcherFor(certificate: string | undefined): Promise<Dispatcher> {
    if (this.isClosed) throw new TransferError('refused', 'the download was stopped');
    const timeout = this.timeoutMs;
    return getOrCreate(
      this.dispatchers,
      certificate,
      async (): Promise<Dispatcher> =>
        new EnvHttpProxyAgent({
          connectTimeout: timeout,
          headersTimeout: timeout,
          bodyTimeout: timeout,
          httpProxy: proxyFor('http'),
          httpsProxy: proxyFor('https'),
          // Plain HTTP goes to a proxy with the whole address in the request (RFC 9112, 3.2.2): many refuse CONNECT to port 80.
          proxyTunnel: false,
          requestTls: await trustIn(certificate),
        }),
    );
  }

  private async headersFor(
    url: URL,
    login: Login | undefined,
    known?: Stamp,
  ): Promise<Record<string, string | undefined>> {
    return {
      'user-agent': this.userAgent,
      'accept-encoding': 'identity',
      cookie: (await this.jar.getCookieString(url.href)) || undefined,
      authorization: login && url.origin === new URL(login.origin).origin ? await authorization(url, login) : undefined,
      'if-none-match': known?.etag,
      'if-modified-since': known?.modified,
    };
  }
}

async function authorization({ hostname }: URL, { variables }: Login): Promise<string> {
  const credentials = await credentialsFor(hostname, variables);
  if (credentials) return `Basic ${Buffer.from(`${credentials.user}:${credentials.password}`).toString('base64')}`;
  const alternative = variables ? `, or set ${variables}_USERNAME and ${variables}_PASSWORD` : '';
  throw new TransferError('login-needed', `no credentials: add ${hostname} to ~/.netrc${alternative}`);
}

const header = ({ headers }: Response, name: string): string | undefined => [headers[name]].flat()[0];

/** A proxy that is named without a scheme speaks HTTP, as curl has it. */
function proxyFor(scheme: string): string | undefined {
  const name = [`${scheme}_proxy`, `${scheme.toUpperCase()}_PROXY`].find(
    (variable) => process.env[variable] !== undefined,
  );
  const given = name && process.env[name];
  if (!given) return undefined;
  const address = given.includes('://') ? given : `http://${given}`;
  if (!URL.canParse(address)) throw new TransferError('refused', `${name} is no address of a proxy`);
  return address;
}

function bearer({ protocol }: URL, variable: string): string {
  if (protocol !== 'https:') throw new TransferError('refused', 'a token is sent over HTTPS alone');
  const token = process.env[variable]?.trim();
  if (!token) throw new TransferError('login-needed', `no token: set ${variable}`);
  return `Bearer ${token}`;
}

const DECODERS: Partial<Record<string, typeof gunzipSync>> = {
  gzip: gunzipSync,
  'x-gzip': gunzipSync,
  deflate: inflateSync,
  br: brotliDecompressSync,
};

/** Some servers pack what they send though asked not to, and some only say so of a file that is a .gz by itself. */
function decoded(bytes: Buffer, encoding = 'identity', { pathname }: URL): Buffer {
  if (encoding === 'identity') return bytes;
  const decode = DECODERS[encoding];
  if (!decode) throw new TransferError('refused', `the server sent it in the unknown encoding ${encoding}`);
  const inner = decode(bytes, { maxOutputLength: MAX_DOWNLOAD_BYTES });
  return decode === gunzipSync && pathname.endsWith('.gz') && inner.toString('hex', 0, 2) !== '1f8b' ? bytes : inner;
}

async function read(response: Response, url: URL): Promise<Download> {
  const collector = new Collector();
  for await (const chunk of response.body) collector.add(chunk as Buffer);
  return {
    bytes: decoded(collector.bytes, header(response, 'content-encoding')?.trim().toLowerCase(), url),
    stamp: { etag: header(response, 'etag'), modified: header(response, 'last-modified') },
  };
}

/** Where the response leads; any other response is an error. */
function redirectOf(response: Response, from: URL, hasLogin: boolean): URL {
  const status = response.statusCode;
  const location = header(response, 'location');
  if (REDIRECTS.includes(status) && location && URL.canParse(location, from.href)) {
    const to = new URL(location, from);
    if (to.protocol === 'https:' || to.protocol === from.protocol) return to;
    throw new TransferError('refused', `${from.host} redirects from ${from.protocol} to ${to.protocol}`);
  }
  const message = `HTTP ${status} from ${from.host}`;
  if (status === 404 || status === 410) throw new TransferError('not-found', message);
  if (status === 401 || (status === 403 && hasLogin)) throw new TransferError('login-needed', message);
  if (status === 408 || status === 429 || status >= 500)
    throw new TransferError('transient', message, retryAfter(response));
  throw new TransferError('refused', message);
}

/** Seconds or a date (RFC 9110, 10.2.3). */
function retryAfter(response: Response): number | undefined {
  const text = header(response, 'retry-after') ?? '';
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : seconds;
}
