import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { credentialsFor } from '../../../src/transport/credentials.js';
import { NtripLink } from '../../../src/transport/ntrip/client.js';
import { Mountpoint } from '../../../src/transport/ntrip/mountpoint.js';
import { scratch } from '../../support/scenarios.js';

const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}\r\n`;

test.each([
  ['a user name in the address', 'me%40example.org@', {}, '', basic('me@example.org:')],
  ['that, and a password in a variable', 'me@', { CASTER_PASSWORD: 'secret' }, '', basic('me:secret')],
  ['a user name in .netrc', '', {}, 'machine 127.0.0.1 login me', basic('me:')],
  [
    'a whole login before half of one',
    '',
    { CASTER_USERNAME: 'you' },
    'machine 127.0.0.1 login me password secret',
    basic('me:secret'),
  ],
  ['a password for an upload', '', { CASTER_PASSWORD: 'secret' }, '', 'SOURCE secret /SSR'],
])('a caster is sent %s', async (_, user, variables, netrc, sent) => {
  const NETRC = join(scratch(), 'netrc');
  writeFileSync(NETRC, netrc);
  for (const [name, value] of Object.entries({ NETRC, ...variables })) vi.stubEnv(name, value);
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const link = new NtripLink(
    { url: new URL(`ntrip://${user}127.0.0.1:${server.address().port}/SSR`), version: 1, variables: 'CASTER' },
    {
      agent: 'test',
      timeoutSeconds: 30,
      backoffSeconds: 30,
      onState: vi.fn(),
      onData: sent.startsWith('SOURCE') ? undefined : vi.fn(),
    },
  );
  onTestFinished(() => {
    link.close();
    server.close();
    vi.unstubAllEnvs();
  });
  const [socket] = await once(server, 'connection');
  expect(String(await once(socket, 'data'))).toContain(sent);
  socket.destroy();
  // An archive still takes only a whole login.
  expect(Boolean(await credentialsFor('127.0.0.1', 'CASTER'))).toBe(netrc.includes('password'));
});

test('receivers that have hung up make room, and one that has stayed keeps its place', async () => {
  const mountpoint = new Mountpoint({ name: 'SSR', agent: 'test', onClient: () => undefined });
  const port = await mountpoint.listen(0, '127.0.0.1');
  onTestFinished(() => mountpoint.close());
  const visit = async () => {
    const socket = connect(port, '127.0.0.1');
    socket.write('GET /SSR HTTP/1.0\r\n\r\n');
    expect(String(await Promise.race([once(socket, 'data'), once(socket, 'close')]))).toMatch(/^ICY 200/);
    return socket;
  };
  const stayer = await visit();
  for (let i = 0; i < 1010; i++) (await visit()).destroy();
  mountpoint.send(Buffer.from('epoch'));
  expect(String(await once(stayer, 'data'))).toBe('epoch');
  stayer.destroy();
});
