import { CookieJar } from 'tough-cookie';
import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { credentialsFor } from './credentials.js';
import {
  Collector,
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
  private readonly dispatcher: Dispatcher;
  private readonly deadlineMs: number;

  constructor(
    timeoutSeconds: number,
    private readonly userAgent: string,
  ) {
    const timeout = Math.ceil(1000 * timeoutSeconds);
    this.dispatcher = new EnvHttpProxyAgent({ connectTimeout: timeout, headersTimeout: timeout, bodyTimeout: timeout });
    this.deadlineMs = MAX_DURATION_IN_TIMEOUTS * timeout;
  }

  async get({ url: first, login }: Address, known?: Stamp): Promise<Download> {
    const signal = AbortSignal.timeout(this.deadlineMs);
    try {
      let url = first;
      for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
        const headers = await this.headersFor(url, login, known);
        const response = await request(url, { dispatcher: this.dispatcher, headers, signal });
        for (const cookie of [response.headers['set-cookie'] ?? []].flat())
          await this.jar.setCookie(cookie, url.href, { ignoreError: true });
        if (response.statusCode === 200) return await read(response);
        await response.body.dump();
        if (response.statusCode === 304 && known) return 'unchanged';
        url = redirectOf(response, url, login);
      }
      throw new TransferError('refused', `more than ${MAX_REDIRECTS} redirects`);
    } catch (error) {
      throw networkError(error);
    }
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  private async headersFor(
    url: URL,
    login: Login | undefined,
    known?: Stamp,
  ): Promise<Record<string, string | undefined>> {
    return {
      'user-agent': this.userAgent,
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

async function read(response: Response): Promise<Download> {
  const collector = new Collector();
  for await (const chunk of response.body) collector.add(chunk as Buffer);
  return {
    bytes: collector.bytes,
    stamp: { etag: header(response, 'etag'), modified: header(response, 'last-modified') },
  };
}

/** Where the response leads; any other response is an error. */
function redirectOf(response: Response, from: URL, login: Login | undefined): URL {
  const status = response.statusCode;
  const location = header(response, 'location');
  if (REDIRECTS.includes(status) && location && URL.canParse(location, from.href)) {
    const to = new URL(location, from);
    if (to.protocol === 'https:' || to.protocol === from.protocol) return to;
    throw new TransferError('refused', `${from.host} redirects from ${from.protocol} to ${to.protocol}`);
  }
  const message = `HTTP ${status} from ${from.host}`;
  if (status === 404 || status === 410) throw new TransferError('not-found', message);
  if (status === 401 || (status === 403 && login)) throw new TransferError('login-needed', message);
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
