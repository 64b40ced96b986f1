// Real servers on loopback, each started and stopped by the tests.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer as createHttpsServer } from 'node:https';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import { scratch } from './scenarios.js';

const stoppers = [];
afterAll(() => stoppers.splice(0).forEach((stop) => stop()));
export const stopLater = (stop) => stoppers.push(stop);

/** A certificate authority of our own, and a certificate from it for 127.0.0.1 and localhost. */
export function certificates() {
  const folder = scratch();
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'ignore' });
  const newKey = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';
  openssl(`${newKey} -subj /CN=test-ca -keyout ca.key -out ca.pem`);
  openssl(
    `${newKey} -subj /CN=server -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1,DNS:localhost -addext basicConstraints=CA:FALSE -keyout key.pem -out cert.pem`,
  );
  return { ca: join(folder, 'ca.pem'), key: join(folder, 'key.pem'), cert: join(folder, 'cert.pem') };
}

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stopLater(() => server.close().closeAllConnections?.());
  return server.address().port;
}

/** A port on which nothing listens. */
export async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), 'close');
  return port;
}

/** `handle` may be replaced while the server runs. */
export async function httpsServer({ key, cert }, handle) {
  const site = { handle, requests: [] };
  const server = createHttpsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (request, response) => {
    site.requests.push({ url: request.url, headers: request.headers, at: performance.now(), response });
    site.handle(request, response);
  });
  return Object.assign(site, { port: await listen(server) });
}

/** Serves the files of a folder by their names, whatever the folders in the request. */
export const serveFolder = (folder) => (request, response) => {
  const file = join(folder, request.url.split('?')[0].split('/').at(-1));
  if (!existsSync(file)) return response.writeHead(404).end();
  const etag = `"${statSync(file).mtimeMs}"`;
  return request.headers['if-none-match'] === etag
    ? response.writeHead(304).end()
    : response.writeHead(200, { etag }).end(readFileSync(file));
};

async function daemon(command, args, port) {
  const child = spawn(command, args, { stdio: 'ignore', env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  stopLater(() => child.kill());
  await vi.waitFor(
    async () => {
      const socket = connect(port, '127.0.0.1');
      await once(socket, 'connect');
      socket.destroy();
    },
    { timeout: 20_000 },
  );
  return port;
}

/** Anonymous vsftpd on the `files` folder of `root`. With certificates, it insists on TLS. */
export async function vsftpd(root, { tls, implicit = false, anonymous = true } = {}) {
  const port = await freePort();
  const settings = {
    listen: 'YES',
    listen_address: '127.0.0.1',
    listen_port: port,
    run_as_launching_user: 'YES',
    seccomp_sandbox: 'NO',
    isolate: 'NO',
    isolate_network: 'NO',
    anonymous_enable: 'YES',
    anon_root: root,
    anon_world_readable_only: 'NO',
    ...(!anonymous && {
      secure_email_list_enable: 'YES',
      email_password_file: join(root, 'passwords'),
      delay_failed_login: 0,
    }),
    ...(tls && {
      ssl_enable: 'YES',
      allow_anon_ssl: 'YES',
      force_anon_logins_ssl: 'YES',
      force_anon_data_ssl: 'YES',
      rsa_cert_file: tls.cert,
      rsa_private_key_file: tls.key,
    }),
    ...(implicit && { implicit_ssl: 'YES' }),
  };
  mkdirSync(root, { recursive: true });
  writeFileSync(join(root, 'passwords'), 'open sesame\n');
  const config = join(scratch(), 'vsftpd.conf');
  writeFileSync(
    config,
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  );
  chmodSync(config, 0o600);
  return daemon('vsftpd', [config], port);
}

export async function redis(password) {
  const port = await freePort();
  return daemon(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--requirepass', password],
    port,
  );
}
