import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { asChunk, MAX_BACKLOG_BYTES, MAX_HEAD_BYTES } from './client.js';

const REQUEST_SECONDS = 10;
const MAX_CLIENTS = 1000;

export interface MountpointOptions {
  name: string;
  agent: string;
  onClient: () => void;
}

/** A caster of NTRIP 1 and 2 with one open mountpoint. No client can hold up another. */
export class Mountpoint {
  private readonly sockets = new Set<Socket>();
  /** With whether each takes chunks. */
  private readonly clients = new Map<Socket, boolean>();
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => {
    if (this.makeRoom()) this.greet(socket);
    else socket.destroy();
  });

  constructor(private readonly options: MountpointOptions) {}

  get clientCount(): number {
    return this.clients.size;
  }

  /** Returns the port, which the system chooses if it is given as zero. */
  async listen(port: number, host: string): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    // A connection that could not be accepted is that client's loss alone.
    this.server.on('error', () => undefined);
    return (this.server.address() as AddressInfo).port;
  }

  send(bytes: Buffer): void {
    const chunk = asChunk(bytes);
    for (const [socket, takesChunks] of this.clients)
      if (socket.writableLength > MAX_BACKLOG_BYTES) socket.destroy();
      else if (bytes.length > 0) socket.write(takesChunks ? chunk : bytes);
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) {
      socket.end(this.clients.get(socket) ? asChunk(Buffer.alloc(0)) : '');
      socket.unref();
    }
    this.clients.clear();
  }

  /**
   * Whether there is a place for one more. Until something is sent, a receiver that has hung up looks like one that has
   * only finished its request, so the oldest of those goes when the places run out.
   */
  private makeRoom(): boolean {
    if (this.sockets.size < MAX_CLIENTS) return true;
    const departed = [...this.sockets].find((socket) => socket.readableEnded);
    return departed !== undefined && this.sockets.delete(departed.destroy());
  }

  private greet(socket: Socket): void {
    this.sockets.add(socket);
    const deadline = setTimeout(() => socket.destroy(), 1000 * REQUEST_SECONDS).unref();
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      clearTimeout(deadline);
      this.sockets.delete(socket);
      this.clients.delete(socket);
    });
    let request: string | undefined = '';
    // What a receiver sends after its request, such as its position, is of no use here.
    socket.on('data', (bytes) => {
      if (request === undefined) return;
      request += bytes.toString('latin1');
      if (/\n\r?\n/.test(request)) {
        if (this.answer(socket, request)) clearTimeout(deadline);
        request = undefined;
      } else if (request.length > MAX_HEAD_BYTES) socket.destroy();
    });
  }

  /** Whether the socket has become a client. */
  private answer(socket: Socket, request: string): boolean {
    const { name, agent, onClient } = this.options;
    const isSecond = /^ntrip-version: *ntrip\/2/im.test(request);
    const path = /^GET (?:https?:\/\/[^/\s]+)?(\/[^\s?]*)/.exec(request)?.[1];
    const head = (status: string, ...lines: string[]): string =>
      [
        status,
        ...(isSecond ? ['Ntrip-Version: Ntrip/2.0'] : []),
        `Server: NTRIP ${agent}`,
        `Date: ${new Date().toUTCString()}`,
        'Connection: close',
        ...lines,
        '',
        '',
      ].join('\r\n');
    if (path === `/${name}`) {
      socket
        .setNoDelay()
        .write(
          isSecond
            ? head('HTTP/1.1 200 OK', 'Content-Type: gnss/data', 'Transfer-Encoding: chunked')
            : 'ICY 200 OK\r\n\r\n',
        );
      this.clients.set(socket, isSecond);
      onClient();
      return true;
    }
    const table = `STR;${name};Combined corrections;RTCM 3.3;;0;GPS+GAL+BDS;;;0.00;0.00;0;1;${agent};none;N;N;0;\r\nENDSOURCETABLE\r\n`;
    if (path === undefined) socket.end(head('HTTP/1.1 501 Not Implemented'));
    else if (isSecond && path !== '/') socket.end(head('HTTP/1.1 404 Not Found'));
    else
      socket.end(
        head(
          isSecond ? 'HTTP/1.1 200 OK' : 'SOURCETABLE 200 OK',
          `Content-Type: ${isSecond ? 'gnss/sourcetable' : 'text/plain'}`,
          `Content-Length: ${table.length}`,
        ) + table,
      );
    return false;
  }
}
