import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer as createHttpServer, get } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { describe, expect, test, vi } from 'vitest';
import { writeAntex } from '../../../src/formats/antex/write.js';
import { readProduct } from '../../../src/formats/read.js';
import { writeRinexObservations } from '../../../src/formats/rinex-obs/write.js';
import { RtcmReader } from '../../../src/formats/rtcm/read.js';
import { writeRtcm } from '../../../src/formats/rtcm/write.js';
import { broadcastClock, broadcastPosition } from '../../../src/geometry/broadcast.js';
import { turnWithEarth } from '../../../src/geometry/kepler.js';
import { epochOfWallClock, gpsSecondsOf } from '../../../src/gnss/time.js';
import { maxBy } from '../../../src/math/collections.js';
import { lagrange } from '../../../src/math/interpolation.js';
import { cross, dot, norm, plus, unit } from '../../../src/math/vector.js';
import { epochsFrom } from '../../../src/products/timeline.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { simulatedStates, simulatedStream } from '../../../src/simulation/stream.js';
import { asChunk, NtripLink } from '../../../src/transport/ntrip/client.js';
import { Mountpoint } from '../../../src/transport/ntrip/mountpoint.js';
import { simulatedDays } from '../../support/campaigns.js';
import { DATA, lacks, lacksData, phasecomb, sourcesLoadedBy, started } from '../../support/machine.js';
import { largest, median, osbAt } from '../../support/receiver.js';
import { DAY, find, productIn, scratch } from '../../support/scenarios.js';
import { certificates, listen, stopLater } from '../../support/servers.js';
import { ionosphereOf, receiver, streamCenters } from '../../support/streams.js';

const scenario = {
  seed: 1,
  groups: ['GPS', 'Galileo'],
  satellitesPerGroup: 10,
  colored: true,
  centers: streamCenters([6, 8, 10]),
};
const simulation = simulate(scenario, DAY);
/** Each center's bytes, epoch by epoch. */
const epochsOf = (design) =>
  simulation.centers.map((center, provider) => [
    ...simulatedStream(simulatedStates(center, simulation.truth, design), { provider }, 30),
  ]);
const SENT = epochsOf({ hours: 0.25, fromSeconds: 3600 });
const START = gpsSecondsOf(DAY, 3600);

function campaignOf(streams, keys = {}) {
  const folder = scratch();
  const centers = Object.fromEntries(
    streams.map((stream, i) => {
      if (Array.isArray(stream)) writeFileSync(join(folder, `${i}.rtcm3`), Buffer.concat(stream));
      return [`AC${i + 1}`, Array.isArray(stream) ? { stream: `${i}.rtcm3` } : stream];
    }),
  );
  writeFileSync(
    join(folder, 'campaign.json'),
    JSON.stringify({
      centers,
      fetch: { backoffSeconds: 0.1 },
      ...keys,
      stream: { intervalSeconds: 30, ...keys.stream },
    }),
  );
  return {
    folder,
    args: [
      'stream',
      '--config',
      join(folder, 'campaign.json'),
      '--day',
      '2024-001',
      '--out',
      join(folder, 'out'),
      '--json',
    ],
  };
}
const recordingIn = (folder, day = '2024-001') => readFileSync(find(join(folder, 'out', day), /rtcm3$/));
const statesIn = (bytes, time) => receiver('', time)(time, bytes);
const epochsIn = (bytes) =>
  new Set([...new RtcmReader().messages(bytes)].flatMap(({ secondsOfWeek }) => secondsOfWeek ?? [])).size;
const until = (check) => vi.waitFor(() => expect(check()).toBeTruthy(), { timeout: 100_000 });

test('no stream is simulated of groups that streams lack', () => {
  const out = scratch();
  const { status } = phasecomb(['simulate', '--out', out, '--streams', '0.1', '--groups', 'QZSS']);
  expect([status, readdirSync(out)]).toEqual([2, []]);
});

describe('from recordings', () => {
  test.each([
    [{ format: 'igs' }, 1],
    [{ format: 'rtcm', ionosphereCenter: 'AC4' }, 3],
  ])('the ionosphere is passed on with %j', (stream, meanTecu) => {
    const modelOf = (provider) =>
      writeRtcm(ionosphereOf(START % 604_800, provider, { provider, format: provider === 3 ? 'igs' : 'rtcm' }));
    // The first center has no ionosphere, and the last has nothing else.
    const streams = [...SENT, []].map((sent, i) => [...(i > 0 ? [modelOf(i)] : []), ...sent.slice(0, 3)]);
    const { folder, args } = campaignOf(streams, { stream });
    phasecomb(args);
    const messages = [...new RtcmReader().messages(recordingIn(folder))];
    expect(messages.filter(({ kind }) => kind === 'ionosphere')).toEqual([
      ionosphereOf(START % 604_800, meanTecu, {
        format: stream.format,
        iodSsr: messages.find(({ kind }) => kind === 'combined').iodSsr,
      }),
    ]);
  });

  test('the days over a midnight get a recording and products whose integers are right', () => {
    const { folder, args } = campaignOf(epochsOf({ hours: 0.85, startsAt: gpsSecondsOf(DAY, 86_400 - 900) }));
    const { status, stdout } = phasecomb(args);
    expect([status, JSON.parse(stdout).groups.map(({ integer }) => integer)]).toEqual([0, [10, 10]]);
    const product = productIn(join(folder, 'out/2024-002'));
    const time = gpsSecondsOf(DAY + 1, 1800);
    const sent = statesIn(recordingIn(folder, '2024-002'), time).get('G03');
    expect([
      product.orbit.ofAntenna,
      product.clock.clockSeconds.get('G03')[60],
      osbAt(product, 'G03', 'L2W', 1800),
      product.orbit.positions.get('G03')[0][6],
    ]).toEqual([
      true,
      expect.closeTo(sent.clockSeconds, 13),
      expect.toSatisfy((seconds) => Math.abs(seconds - sent.osbSeconds.get('L2W')) < 1.1e-12),
      expect.closeTo(sent.positions[0][0], 2),
    ]);
    // Before the centers have agreed there are no phase biases, and so no clock.
    const first = productIn(join(folder, 'out/2024-001'));
    expect(first.clock.epochs[0]).toBe(first.biases.records.find(({ signal }) => signal === 'L1W').start);
  });

  test('an epoch owes nothing to later ones, and a restart changes every counter', () => {
    const [whole, part] = [SENT, SENT.map((sent) => sent.slice(0, 20))].map((streams) => campaignOf(streams));
    for (const { args } of [whole, part]) phasecomb(args);
    const before = recordingIn(part.folder);
    expect(recordingIn(whole.folder).subarray(0, before.length).equals(before)).toBe(true);
    phasecomb(part.args);
    const [old, anew] = [before, recordingIn(part.folder)].map((bytes) => statesIn(bytes, START + 570));
    expect([
      old.size,
      [...anew].filter(
        ([name, state]) =>
          state.counters.get(name[0] === 'G' ? 'L1W' : 'L1C') ===
          (old.get(name).counters.values().next().value + 1) % 16,
      ).length,
    ]).toEqual([20, 20]);
    expect(anew.get('G01').issue).not.toBe(old.get('G01').issue);
    expect(readFileSync(find(join(part.folder, 'out/2024-001'), /rtcm3\.1$/)).equals(before)).toBe(true);
  });

  test('the counters that were sent outlive a kill', async () => {
    const { folder, args } = campaignOf(epochsOf({ hours: 1, fromSeconds: 3600 }));
    const { child, done } = started([...args, '--speed', '100']);
    stopLater(() => child.kill('SIGKILL'));
    await until(() => epochsIn(recordingIn(folder)) > 10);
    child.kill('SIGKILL');
    await done;
    const counterOf = () =>
      statesIn(recordingIn(folder), START + 300)
        .get('G01')
        .counters.get('L1W');
    const before = counterOf();
    SENT.forEach((epochs, i) => writeFileSync(join(folder, `${i}.rtcm3`), Buffer.concat(epochs)));
    phasecomb(args);
    expect(counterOf()).toBe((before + 1) % 16);
  });

  test('a float center gives no integers, and an excluded system nothing', () => {
    const { folder, args } = campaignOf([{ stream: 'a.rtcm3', role: 'float' }], { exclude: ['E'] });
    writeFileSync(join(folder, 'a.rtcm3'), Buffer.concat(SENT[0]));
    expect(JSON.parse(phasecomb(args).stdout).groups).toMatchObject([{ group: 'GPS', satellites: 10, integer: 0 }]);
  });

  test('converted streams combine like any centers, at the center of mass', () => {
    const folder = scratch();
    const { centers, truth } = simulate({ ...scenario, groups: ['GPS'], centers: streamCenters([6, 8], 60) }, DAY);
    writeFileSync(join(folder, 'model.atx'), writeAntex(antennasOf(truth)));
    centers.forEach((center, i) => {
      const epochs = [...simulatedStream(simulatedStates(center, truth, { hours: 14 }), { provider: i }, 60)];
      writeFileSync(join(folder, `${i}.rtcm3`), Buffer.concat(epochs));
      expect(
        phasecomb(
          [
            'convert',
            `${i}.rtcm3`,
            '--to',
            'products',
            '--prefix',
            `AC${i}0OPSRTS`,
            '--out',
            'in',
            '--antex',
            'model.atx',
          ],
          { cwd: folder },
        ).status,
      ).toBe(0);
    });
    expect(phasecomb(['combine', 'in', '--out', 'out', '--no-report'], { cwd: folder }).stdout).toContain(
      'GPS: 10 of 10 satellites fixable',
    );
    const radiusOf = ({ orbit }) => Math.hypot(...orbit.positions.get('G01').map(([meters]) => meters));
    const offset = antennasOf(truth).records[0].frequencies.get('G1').offsetMeters[2];
    expect(radiusOf(productIn(join(folder, 'in'), 'AC0')) - radiusOf(centers[0])).toBeCloseTo(offset, 2);

    phasecomb(['convert', '0.rtcm3', '--to', 'products', '--out', 'in'], { cwd: folder });
    expect(phasecomb(['combine', 'in', '--out', 'mixed'], { cwd: folder }).stderr).toContain('are of the antenna');
  });

  test('a file has phase biases for the longest count of cycles alone', () => {
    const folder = scratch();
    const epochs = [...simulatedStates(simulation.centers[0], simulation.truth, { hours: 1 })];
    for (const { states } of epochs.slice(40)) states.get('G02').counters.set('L2W', 1);
    writeFileSync(join(folder, 'a.rtcm3'), Buffer.concat([...simulatedStream(epochs, {}, 30)]));
    expect(phasecomb(['convert', 'a.rtcm3', '--to', 'products'], { cwd: folder }).stderr).toContain(
      'G02: the whole cycles change',
    );
    const spans = productIn(folder, 'CNV')
      .biases.records.filter(({ signal }) => signal === 'L1W')
      .map(({ start, end }) => [start, end]);
    expect(spans.slice(0, 2)).toEqual([
      [0, 3630],
      [1200, 3630],
    ]);
  });

  test.each([
    ['the wrong week', (args) => args.with(4, '2024-020'), 1, 'no epoch could be combined'],
    ['a daily command', (args) => args.with(0, 'combine'), 2, 'has only a stream'],
  ])('%s is told', (_, change, status, text) => {
    expect(phasecomb(change(campaignOf(SENT).args))).toMatchObject({ status, stderr: expect.stringContaining(text) });
  });
});

/** A caster that hands each connection to `handle`, with its request. */
async function caster(handle, tls) {
  const onSocket = (socket) => {
    stopLater(() => socket.destroy());
    socket.on('error', () => undefined).once('data', (bytes) => handle(socket, bytes.toString('latin1')));
  };
  const server = tls
    ? createTlsServer({ key: readFileSync(tls.key), cert: readFileSync(tls.cert) }, onSocket)
    : createServer(onSocket);
  return `127.0.0.1:${await listen(server)}`;
}

async function running(args, env) {
  const command = started([...args, '--serve', '0'], env);
  stopLater(() => command.child.kill('SIGKILL'));
  await until(() => command.output.stderr.includes('serving'));
  const stop = async () => (command.child.kill('SIGTERM'), command.done);
  return { ...command, stop, port: Number(/serving ntrip:..127.0.0.1:(\d+)/.exec(command.output.stderr)[1]) };
}

function client(port, request) {
  const receiver = { bytes: Buffer.alloc(0), socket: connect(port, '127.0.0.1') };
  stopLater(() => receiver.socket.destroy());
  receiver.socket
    .on('error', () => undefined)
    .on('data', (chunk) => (receiver.bytes = Buffer.concat([receiver.bytes, chunk])))
    .write(request);
  return receiver;
}

describe('from casters', () => {
  test.skipIf(lacks('openssl'))(
    'both versions, TLS and logins give what the recordings give, and it is served and uploaded',
    async () => {
      const [tls, requests, sockets, uploads] = [certificates(), [], [], []];
      const serve = (i, reply) => (socket, request) => {
        [requests[i], sockets[i]] = [request, socket];
        socket.write(reply);
      };
      const chunked = 'HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\nTransfer-Encoding: chunked\r\n\r\n';
      const hosts = [
        await caster(serve(0, 'ICY 200 OK\r\n')),
        await caster(serve(1, chunked)),
        await caster(serve(2, chunked), tls),
      ];
      // Node.js's own HTTP server is the judge of the upload.
      const target = await listen(
        createHttpServer((request, response) => {
          requests[3] = `${request.method} ${request.url} ${request.headers.authorization}`;
          response.writeHead(200).flushHeaders();
          request.on('data', (chunk) => uploads.push(chunk)).on('error', () => undefined);
        }),
      );
      const { folder, args } = campaignOf(
        [
          { stream: `ntrip://me:se%40cret@${hosts[0]}/A` },
          { stream: `ntrip://${hosts[1]}/B` },
          { stream: `ntrips://${hosts[2]}/C` },
        ],
        {
          stream: {
            waitSeconds: 30,
            upload: `ntrip://up:load@127.0.0.1:${target}/OURS`,
            casters: { '127.0.0.1': { certificate: tls.ca, variables: 'CASTER' } },
          },
        },
      );
      const { port, stop, output } = await running(args, { CASTER_USERNAME: 'env', CASTER_PASSWORD: 'word' });
      const first = client(port, 'GET /SSRA00CMB0 HTTP/1.0\r\nUser-Agent: NTRIP test\r\n\r\n');
      const [table, unknown] = [
        client(port, 'GET / HTTP/1.0\r\n\r\n'),
        client(port, 'GET /NO HTTP/1.1\r\nNtrip-Version: Ntrip/2.0\r\n\r\n'),
      ];
      client(port, 'GET /SSRA');
      const second = [];
      const [response] = await once(
        get({ host: '127.0.0.1', port, path: '/SSRA00CMB0', headers: { 'Ntrip-Version': 'Ntrip/2.0' } }),
        'response',
      );
      response.on('data', (chunk) => second.push(chunk));
      await until(
        () =>
          output.stderr.match(/connected/g)?.length === 4 &&
          first.bytes.length > 0 &&
          table.bytes.length > 0 &&
          unknown.bytes.length > 0,
      );

      SENT.forEach((epochs, i) => {
        const bytes = Buffer.concat(i === 0 ? epochs : epochs.map(asChunk));
        for (let at = 0; at < bytes.length; at += 777) sockets[i].write(bytes.subarray(at, at + 777));
      });
      await until(() =>
        [first.bytes, Buffer.concat(second), Buffer.concat(uploads)].every(
          (bytes) => epochsIn(bytes) === 29 && statesIn(bytes, START + 840).size === 20,
        ),
      );
      const { status, stdout, stderr } = await stop();

      const recorded = campaignOf(SENT.map((sent) => sent.slice(0, 29)));
      phasecomb(recorded.args);
      for (const bytes of [
        recordingIn(folder),
        first.bytes.subarray('ICY 200 OK\r\n\r\n'.length),
        Buffer.concat(second),
        Buffer.concat(uploads),
      ])
        expect(bytes.equals(recordingIn(recorded.folder))).toBe(true);
      expect(requests.map((request) => atob(/Basic (\S+)/.exec(request)[1]))).toEqual([
        'me:se@cret',
        'env:word',
        'env:word',
        'up:load',
      ]);
      expect([requests[1].split('\r\n')[0], requests[3].slice(0, 10)]).toEqual(['GET /B HTTP/1.1', 'POST /OURS']);
      expect([`${table.bytes}`, `${unknown.bytes}`]).toEqual([
        expect.stringMatching(/^SOURCETABLE 200 OK[^]*\nSTR;SSRA00CMB0;.*\r\nENDSOURCETABLE/),
        expect.stringMatching(/^HTTP.1.1 404/),
      ]);
      expect([status, JSON.parse(stdout).files.length, /cret|load@|word/.test(stdout + stderr)]).toEqual([0, 5, false]);
    },
  );

  test.skipIf(lacks('openssl'))('a caster whose certificate is not trusted gets no login', async () => {
    const requests = [];
    const host = await caster((_, request) => requests.push(request), certificates());
    const { stop, output } = await running(campaignOf([{ stream: `ntrips://me:secret@${host}/A` }]).args);
    await until(() => output.stderr.includes('not trusted') || requests.length > 0);
    await stop();
    expect(requests).toEqual([]);
  });

  test('a silent caster, a refusing one and a deaf upload hold up nobody, and each is tried again', async () => {
    const tries = { silent: 0, refusing: 0, cut: 0 };
    let source;
    const streams = [
      await caster((socket) =>
        ++tries.cut === 1
          ? socket.end(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), ...SENT[0].slice(0, 15)]))
          : socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), ...SENT[0].slice(15)])),
      ),
      await caster((socket) => (tries.silent++, socket.write('ICY 200 OK\r\n'))),
      await caster((socket) => (tries.refusing++, socket.end('HTTP/1.1 401 Unauthorized\r\n\r\n'))),
    ].map((host) => ({ stream: `ntrip://${host}/A` }));
    const deaf = await caster((socket, request) => ((source = request), socket.pause().write('ICY 200 OK\r\n')));
    const stream = { waitSeconds: 0.2, upload: `ntrip://:word@${deaf}/OURS`, casters: { '127.0.0.1': { version: 1 } } };
    const { folder, args } = campaignOf(streams, { stream, fetch: { backoffSeconds: 0.1, timeoutSeconds: 0.5 } });
    const { stop, output } = await running(args);
    await until(() => Math.min(...Object.values(tries)) > 1 && epochsIn(recordingIn(folder)) === 30);
    const { status, stdout } = await stop();
    expect([
      status,
      source.split('\r\n')[0],
      JSON.parse(stdout).centers.map(({ epochs }) => epochs),
      JSON.parse(stdout).centers[2].state,
    ]).toEqual([0, 'SOURCE word /OURS', [30, 0, 0], 'the login was refused']);
    expect(output.stderr).toContain('silent for 0.5 s');
  });

  test.each([
    ['ICY 200 OK\r\n\r\ndata', 'connected', 'data'],
    ['OK\r\ndata', 'connected', 'data'],
    ['HTTP/1.0 200 OK\nServer: old\n\ndata', 'connected', 'data'],
    ['HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;note\r\nda\r\n2\nta\n', 'connected', 'data'],
    ['HTTP/1.1 200 OK\r\n\r\nSTR;B;;\r\n', 'the caster has no such mountpoint', ''],
    ['HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>', 'the caster has no such mountpoint', ''],
    ['ERROR - Bad Password', 'the login was refused', ''],
  ])('the reply %j means: %s', async (reply, state, data) => {
    const url = new URL(`ntrip://me:word@${await caster((socket) => socket.end(reply))}/A`);
    const [states, chunks] = [[], []];
    const listeners = { onState: (state) => states.push(state), onData: (chunk) => chunks.push(chunk) };
    const link = new NtripLink({ url }, { agent: 'test', timeoutSeconds: 30, backoffSeconds: 60, ...listeners });
    await until(() => states.some((state) => state !== 'connected'));
    link.close();
    expect([states[0], chunks.join('')]).toEqual([state, data]);
  });

  test('live, a restart sends no epoch again that a caster repeats', async () => {
    const { day, seconds } = epochOfWallClock(new Date());
    const [epochs] = epochsOf({ hours: 0.04, startsAt: 30 * Math.floor(gpsSecondsOf(day, seconds) / 30) - 150 });
    let count = 3;
    const host = await caster((socket) =>
      socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), ...epochs.slice(0, count)])),
    );
    const { folder, args } = campaignOf([{ stream: `ntrip://${host}/A` }], { stream: { waitSeconds: 0.1 } });
    const recorded = () =>
      readdirSync(folder, { recursive: true })
        .filter((name) => name.endsWith('.rtcm3'))
        .map((name) => readFileSync(join(folder, name)));
    const sent = [];
    for (count of [3, 5]) {
      const { stop } = await running(args.toSpliced(3, 2));
      await until(() => epochsIn(Buffer.concat(recorded())) === count);
      sent.push(JSON.parse((await stop()).stdout).centers[0].epochs);
    }
    expect(sent).toEqual([3, 2]);
  });

  test('a client that does not read is dropped, and the others get all', async () => {
    const mountpoint = new Mountpoint({ name: 'A', agent: 'test', onClient: () => undefined });
    const port = await mountpoint.listen(0, '127.0.0.1');
    stopLater(() => mountpoint.close());
    const [slow, quick] = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => undefined));
    let received = 0;
    quick.on('data', ({ length }) => (received += length));
    for (const socket of [slow, quick]) socket.write('GET /A HTTP/1.0\r\n\r\n');
    await until(() => mountpoint.clientCount === 2 && received > 0);
    for (let i = 0; i < 200; i++) {
      const wanted = received + 2 ** 18;
      mountpoint.send(Buffer.alloc(2 ** 18));
      while (received < wanted) await once(quick, 'data');
    }
    expect(mountpoint.clientCount).toBe(1);
    for (const socket of [slow, quick]) socket.destroy();
  });

  test('live, latency is by the wall clock, and an epoch from the future is left out', async () => {
    const { day, seconds } = epochOfWallClock(new Date());
    const startsAt = 30 * Math.floor(gpsSecondsOf(day, seconds) / 30) - 60;
    const [past, future] = [0, 7200].map((ahead) => epochsOf({ hours: 0.02, startsAt: startsAt + ahead })[0]);
    const hosts = await Promise.all(
      [past, future].map((epochs) =>
        caster((socket) => socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), ...epochs]))),
      ),
    );
    const { args } = campaignOf(
      hosts.map((host) => ({ stream: `ntrip://${host}/A` })),
      { stream: { waitSeconds: 0.1 } },
    );
    const { stop, output } = await running(args.toSpliced(3, 2));
    await until(() => output.stderr.includes("ahead of this machine's clock"));
    const { centers } = JSON.parse((await stop()).stdout);
    expect(centers).toMatchObject([
      { epochs: 3, latencySeconds: expect.toSatisfy((latency) => latency >= 18 && latency < 120) },
      { epochs: 0 },
    ]);
  });

  test.skipIf(lacks('str2str'))(
    'RTKLIB reads our server, and gets our positions and clocks to a millimeter',
    async () => {
      const sockets = [];
      const hosts = await Promise.all(
        SENT.map((_, i) => caster((socket) => (sockets[i] = socket).write('ICY 200 OK\r\n'))),
      );
      const { folder, args } = campaignOf(
        hosts.map((host) => ({ stream: `ntrip://${host}/A` })),
        { stream: { waitSeconds: 30 } },
      );
      const { port, stop, output } = await running(args);
      const relay = spawn('str2str', ['-in', `ntrip://127.0.0.1:${port}/SSRA00CMB0`, '-out', 'file://got.rtcm3'], {
        cwd: folder,
        stdio: 'ignore',
      });
      stopLater(() => relay.kill('SIGKILL'));
      await until(
        () =>
          output.stderr.match(/connected/g)?.length === 3 &&
          JSON.parse(readFileSync(find(join(folder, 'out'), /status/))).clients === 1,
      );
      SENT.forEach((epochs, i) => sockets[i].write(Buffer.concat(epochs)));
      await until(() => epochsIn(readFileSync(join(folder, 'got.rtcm3'))) === 29);
      await stop();

      // The code is that of no distance, so the time of transmission is the epoch less the satellite's clock.
      const names = simulation.truth.satellites.map(({ satellite }) => satellite);
      const signals = new Map(
        names.map((name) => [name, new Map([['C1C', { values: Float64Array.of(0.001), slips: [] }]])]),
      );
      writeFileSync(
        join(folder, 'any.obs'),
        writeRinexObservations({
          day: DAY,
          epochs: Float64Array.of(4200),
          signals,
          station: 'NONE',
          antenna: '',
          eccentricityMeters: [0, 0, 0],
          approximate: [6e6, 0, 0],
        }),
      );
      writeFileSync(join(folder, 'ssr.conf'), 'pos1-sateph=brdc+ssrapc\npos1-navsys=9\n');
      for (const line of [
        'convbin -r rtcm3 -tr 2024/01/01 01:00:00 -v 3.04 -n got.nav got.rtcm3',
        'rnx2rtkp -k ssr.conf -p 0 -x 4 -o out.pos any.obs got.nav got.rtcm3',
      ])
        spawnSync('sh', ['-c', line], { cwd: folder });
      const rows = [
        ...readFileSync(join(folder, 'out.pos.trace'), 'utf8').matchAll(
          /sat= *(\d+) rs= *(\S+) +(\S+) +(\S+) +dts= *(\S+)/g,
        ),
      ].map((match) => match.slice(2).map(Number));

      const ours = statesIn(recordingIn(folder), START + 600);
      expect(rows.length).toBeGreaterThanOrEqual(20);
      for (const { broadcast, positions, clockSeconds } of ours.values()) {
        const [now, then, before] = [0, -broadcastClock(broadcast, START + 600), -0.5].map((seconds) =>
          broadcastPosition({ ...broadcast, toe: broadcast.toe - START - 600 }, seconds),
        );
        const velocity = plus(broadcastPosition(broadcast, START + 600.5), before, -1);
        const expected = [
          ...plus(positions[0], plus(then, now, -1)),
          1e9 * (clockSeconds - (2 * dot(now, velocity)) / 299792458 ** 2),
        ];
        const row = maxBy(rows, (candidate) => -Math.abs(candidate[0] - expected[0]));
        expect(largest(row.map((value, i) => (value - expected[i]) * (i < 3 ? 1 : 0.3)))).toBeLessThan(0.001);
      }
    },
  );
});

describe.skipIf(lacksData)('real recordings', () => {
  const path = (pattern) => find(join(DATA, 'streams'), pattern);

  test('inspect counts the messages', () => {
    expect(JSON.parse(phasecomb(['inspect', path(/^HAS/), '--json']).stdout).files[0].messages).toEqual({
      1019: 4289,
      1046: 4853,
      1059: 540,
      1060: 540,
      1242: 540,
      1243: 540,
    });
  });

  test("with a navigation file, IGS03's orbits are those of the IGS's predictions, but for the antenna offset", () => {
    const cwd = scratch();
    phasecomb(['convert', path(/3epoch/), path(/^BRDC00/), '--to', 'products'], { cwd });
    const [{ orbit }, { orbit: theirs }] = [find(cwd, /SP3/), path(/ULT/)].map((file) =>
      readProduct(readFileSync(file)),
    );
    const parts = [...orbit.positions]
      .filter(([name]) => theirs.positions.has(name))
      .map(([name, positions]) => {
        const [times, path] = [epochsFrom(orbit.day, theirs), theirs.positions.get(name)];
        const inertial = Array.from(times, (seconds, t) =>
          turnWithEarth(
            path.map((axis) => axis[t]),
            seconds - orbit.epochs[0],
          ),
        );
        const [a, b] = [positions.map(([meters]) => meters), lagrange([...times], inertial, orbit.epochs[0])];
        return [norm(b) - norm(a), norm(cross(plus(a, b, -1), unit(a)))];
      });
    expect([
      parts.length > 25,
      median(parts.map(([radial]) => radial)),
      median(parts.map(([, aside]) => aside)) < 0.2,
    ]).toEqual([true, expect.closeTo(1.2, 0), true]);
  });

  test('HAS and IGS03 combine to orbits between theirs, and to clocks that follow both', () => {
    const { folder, args } = campaignOf([{ stream: path(/^IGS_/) }, { stream: path(/^HAS/) }], {
      stream: { intervalSeconds: 30 },
    });
    phasecomb(args.toSpliced(3, 2));
    const files = (out) =>
      readdirSync(join(folder, out))
        .filter((name) => /SP3|CLK/.test(name))
        .map((name) => join(folder, out, name))
        .join();
    phasecomb(['convert', path(/^HAS/), '--to', 'products', '--out', join(folder, 'has')]);
    phasecomb(['convert', path(/^IGS_/), path(/^HAS/), '--to', 'products', '--out', join(folder, 'igs')]);
    const { pairs } = JSON.parse(
      phasecomb(['compare', `CMB=${files('out/2026-189')}`, `HAS=${files('has')}`, `IGS=${files('igs')}`, '--json'])
        .stdout,
    );
    for (const group of ['GPS', 'Galileo']) {
      const [toHas, toIgs, between] = pairs.filter((pair) => pair.group === group);
      for (const key of ['radialMm', 'alongMm', 'crossMm', 'scatterPs'])
        expect(Math.max(toHas[key], toIgs[key]) / between[key], `${group} ${key}`).toBeLessThan(
          key === 'scatterPs' ? 1 : 0.6,
        );
    }
  });
});

test('a daily command loads nothing of the streams', async () => {
  const streams = /src.streams|src.formats.rtcm|transport.ntrip/;
  const { folder, campaign } = await simulatedDays(1);
  const combine = ['combine', '--config', campaign(), '--day', '2024-001', '--out', join(folder, 'out')];
  expect(sourcesLoadedBy((env) => expect(phasecomb(combine, { env }).status).toBe(0))).not.toMatch(streams);
  expect(sourcesLoadedBy((env) => phasecomb(['stream', '--config', campaign(), '--out', folder], { env }))).toMatch(
    streams,
  );
});
