import { connect, isIP, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { addAbortSignal } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectSecurely } from 'node:tls';
import { loginFor, trustIn } from '../credentials.js';
import { networkError } from '../transfer.js';

/** NTRIP 1 and 2 on plain sockets, since Node.js's HTTP refuses the first version's replies. */

export interface Caster {
  /** `ntrip://` or, with TLS, `ntrips://`. */
  url: URL;
  version?: 1 | 2;
  /** The prefix of the environment variables with the login. */
  variables?: string;
  certificate?: string;
}

export interface LinkOptions {
  agent: string;
  /** How long the caster may be silent. */
  timeoutSeconds: number;
  /** The wait before the first new try. It doubles each time. */
  backoffSeconds: number;
  /** Hears `connected`, or why the connection has ended. */
  onState: (state: string) => void;
  /** With this the link reads the mountpoint, and without it uploads. */
  onData?: (chunk: Buffer) => void;
}

const MAX_BACKOFF_SECONDS = 120;
export const MAX_HEAD_BYTES = 8192;
/** Some minutes of a stream. Whoever is that far behind has no use for the rest. */
export const MAX_BACKLOG_BYTES = 2 ** 20;

/** Without the login. */
export const casterName = ({ url }: Caster): string => `${url.protocol}//${url.host}${url.pathname}`;

export const asChunk = (bytes: Buffer): Buffer =>
  Buffer.concat([Buffer.from(`${bytes.length.toString(16)}\r\n`), bytes, Buffer.from('\r\n')]);

/** A connection to a mountpoint, which is made again whenever it ends. */
export class NtripLink {
  private readonly closing = new AbortController();
  private accepted: Socket | undefined;

  constructor(
    private readonly caster: Caster,
    private readonly options: LinkOptions,
  ) {
    void this.keepUp();
  }

  /** Never waits. While there is no connection, the bytes are of no use to anyone. */
  send(bytes: Buffer): void {
    if ((this.accepted?.writableLength ?? 0) > MAX_BACKLOG_BYTES)
      this.accepted?.destroy(new Error('the caster does not keep up'));
    else if (bytes.length > 0) this.accepted?.write(this.caster.version === 1 ? bytes : asChunk(bytes));
  }

  close(): void {
    this.closing.abort();
  }

  private async keepUp(): Promise<void> {
    const { signal } = this.closing;
    for (let failures = 0; ; failures++) {
      const start = performance.now();
      const why = await this.converse().catch((error: unknown) => networkError(error).message);
      this.accepted = undefined;
      if (signal.aborted) return;
      this.options.onState(why);
      if (performance.now() - start > 1000 * MAX_BACKOFF_SECONDS) failures = 0;
      // A caster that closes at once must not be asked without a pause.
      const seconds = Math.min(MAX_BACKOFF_SECONDS, Math.max(0.1, this.options.backoffSeconds) * 2 ** failures);
      await sleep(1000 * seconds, undefined, { signal }).catch(() => undefined);
    }
  }

  private async converse(): Promise<string> {
    const { url, certificate } = this.caster;
    const { timeoutSeconds, onState, onData } = this.options;
    const [host, isSecure] = [url.hostname.replace(/^\[|\]$/g, ''), url.protocol === 'ntrips:'];
    const [request, trust] = await Promise.all([this.request(host), trustIn(certificate)]);
    this.closing.signal.throwIfAborted();
    const port = Number(url.port) || (isSecure ? 443 : 2101);
    const socket = isSecure
      ? connectSecurely({ host, port, servername: isIP(host) ? undefined : host, ...trust })
      : connect({ host, port });
    addAbortSignal(this.closing.signal, socket);
    socket.setTimeout(1000 * timeoutSeconds, () => socket.destroy(new Error(`silent for ${timeoutSeconds} s`)));
    socket.write(request);

    let head = Buffer.alloc(0);
    let decode: ((bytes: Buffer) => Buffer) | undefined;
    for await (let bytes of socket as AsyncIterable<Buffer>) {
      if (!decode) {
        head = Buffer.concat([head, bytes]);
        const reply = replyOf(head);
        if (!reply) continue;
        [decode, bytes, this.accepted] = [
          reply.isChunked ? dechunker() : (bytes) => bytes,
          head.subarray(reply.length),
          socket,
        ];
        // A caster has nothing more to say to an upload.
        if (!onData) socket.setTimeout(0);
        onState('connected');
      }
      onData?.(decode(bytes));
    }
    if (!decode && head.length > 0) replyOf(Buffer.concat([head, Buffer.from('\n')]));
    return 'the caster has closed the connection';
  }

  private async request(host: string): Promise<string> {
    const { url, version = 2, variables } = this.caster;
    const { agent, onData } = this.options;
    const stored = url.password ? undefined : await loginFor(host, variables);
    const user = stored?.user ? stored.user : unescape(url.username);
    const password = stored?.password ?? unescape(url.password);
    const authorization =
      user || password ? [`Authorization: Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`] : [];
    const common = [`User-Agent: NTRIP ${agent}`, ...authorization];
    const second = [`Host: ${url.host}`, 'Ntrip-Version: Ntrip/2.0', ...common, 'Connection: close'];
    const lines = onData
      ? version === 1
        ? [`GET ${url.pathname} HTTP/1.0`, ...common]
        : [`GET ${url.pathname} HTTP/1.1`, ...second]
      : version === 1
        ? [`SOURCE ${password} ${url.pathname}`, `Source-Agent: NTRIP ${agent}`]
        : [`POST ${url.pathname} HTTP/1.1`, ...second, 'Content-Type: gnss/data', 'Transfer-Encoding: chunked'];
    return `${lines.join('\r\n')}\r\n\r\n`;
  }
}

/** Undefined while it is incomplete. A refusal is thrown. */
function replyOf(bytes: Buffer): { length: number; isChunked: boolean } | undefined {
  const text = bytes.toString('latin1', 0, MAX_HEAD_BYTES);
  // The first version's data may follow the first line at once.
  const head = /^(ICY 200 )?OK\r?\n(\r\n)?|^HTTP\/1\.\d 200[^]*?\n\r?\n/.exec(text)?.[0];
  const isTable = /^SOURCETABLE|^content-type: *(gnss\/sourcetable|text\/html)/im.test(head ?? text);
  if (head && !isTable && !/^(STR|CAS|NET);/.test(text.slice(head.length)))
    return { length: head.length, isChunked: /^transfer-encoding:.*chunked/im.test(head) };
  if (!head && !isTable && bytes.length < MAX_HEAD_BYTES && (!text.includes('\n') || /^HTTP\/1\.\d 200/.test(text)))
    return undefined;
  const [line] = text.split(/\r?\n/);
  if (/ 40[13]|Bad Password/i.test(line)) throw new Error('the login was refused');
  if (isTable || / (200|404)/.test(line)) throw new Error('the caster has no such mountpoint');
  throw new Error(`the caster replied "${line.replace(/[^ -~]/g, '?').slice(0, 80)}"`);
}

/** Undoes HTTP's chunks, which may be cut anywhere (RFC 9112, 7.1). */
function dechunker(): (bytes: Buffer) => Buffer {
  let [left, line] = [0, ''];
  return (bytes) => {
    const parts: Buffer[] = [];
    for (let at = 0; at < bytes.length;) {
      if (left > 0) {
        const part = bytes.subarray(at, at + left);
        parts.push(part);
        [at, left] = [at + part.length, left - part.length];
      } else if ((line += String.fromCharCode(bytes[at++])).endsWith('\n') || line.length > MAX_HEAD_BYTES) {
        if (!/^([\da-f]{1,8}\b.*)?\r?\n$/i.test(line)) throw new Error('the chunks of the reply are broken');
        [left, line] = [parseInt(line, 16) || 0, ''];
      }
    }
    return Buffer.concat(parts);
  };
}
