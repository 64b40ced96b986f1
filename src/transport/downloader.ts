import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { getOrCreate } from '../math/collections.js';
import { getFromFolder } from './folder.js';
import type { HttpClient } from './http.js';
import { TransferError, type Address, type Download, type Stamp } from './transfer.js';

export interface DownloadOptions {
  timeoutSeconds: number;
  retries: number;
  /** The first wait before another try; each further one is twice as long. */
  backoffSeconds: number;
  requestsPerHost: number;
  userAgent: string;
}

/** A host that asks for a longer wait is given up for this run. */
const MAX_RETRY_AFTER_SECONDS = 120;

/** So is one at which so many files in a row have failed all their tries. */
const MAX_FAILURES = 3;

/** Downloads by any transport, politely: a few requests per host, with waits between tries. */
export class Downloader {
  private readonly limits = new Map<string, LimitFunction>();
  /** Asking again would only cost time, or with a wrong password get the account locked. */
  private readonly givenUp = new Map<string, TransferError>();
  private readonly failures = new Map<string, number>();
  private http?: Promise<HttpClient>;

  private readonly signal: AbortSignal;

  /** The signal ends the transfers and the waits between them, which then fail with its reason. */
  constructor(
    private readonly options: DownloadOptions,
    signal?: AbortSignal,
  ) {
    // Every transfer listens, and Node.js would print a warning for so many listeners on the caller's signal.
    this.signal = AbortSignal.any(signal ? [signal] : []);
    setMaxListeners(0, this.signal);
  }

  get(address: Address, known?: Stamp): Promise<Download> {
    const { protocol, host } = address.url;
    // The wait between tries keeps its place, so a host that says "slower" gets fewer requests.
    return getOrCreate(this.limits, host, () => pLimit(this.options.requestsPerHost))(() =>
      this.withRetries(address, known, protocol + host),
    );
  }

  async close(): Promise<void> {
    await (await this.http)?.close();
  }

  private async withRetries(address: Address, known: Stamp | undefined, service: string): Promise<Download> {
    const { retries, backoffSeconds } = this.options;
    for (let attempt = 0; ; attempt++) {
      this.signal.throwIfAborted();
      const earlier = this.givenUp.get(service);
      if (earlier) throw earlier;
      try {
        const download = await this.once(address, known);
        this.failures.delete(service);
        return download;
      } catch (error) {
        this.signal.throwIfAborted();
        if (!(error instanceof TransferError)) throw error;
        const { trouble, retryAfterSeconds = 0 } = error;
        const overloaded = retryAfterSeconds > MAX_RETRY_AFTER_SECONDS;
        if (attempt >= retries || overloaded || (trouble !== 'transient' && trouble !== 'unreachable')) {
          const failures = trouble === 'transient' ? (this.failures.get(service) ?? 0) + 1 : 0;
          this.failures.set(service, failures);
          if (overloaded || failures >= MAX_FAILURES || trouble === 'unreachable' || trouble === 'login-needed')
            this.givenUp.set(service, error);
          throw error;
        }
        const waitMs = 1000 * Math.max(retryAfterSeconds, backoffSeconds * 2 ** attempt);
        await sleep(waitMs, undefined, { signal: this.signal }).catch(() => undefined);
      }
    }
  }

  /** The clients are slow to load, and a run from the cache needs none. */
  private async once(address: Address, known?: Stamp): Promise<Download> {
    const { timeoutSeconds, userAgent } = this.options;
    if (address.url.protocol === 'file:') return getFromFolder(address, known);
    if (address.url.protocol.startsWith('ftp'))
      return (await import('./ftp.js')).getByFtp(address, known, timeoutSeconds, this.signal);
    this.http ??= import('./http.js').then(({ HttpClient }) => new HttpClient(timeoutSeconds, userAgent));
    const http = await this.http;
    this.signal.throwIfAborted();
    const close = (): void => void http.close();
    this.signal.addEventListener('abort', close);
    return http.get(address, known).finally(() => {
      this.signal.removeEventListener('abort', close);
    });
  }
}
