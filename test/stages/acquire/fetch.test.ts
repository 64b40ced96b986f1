import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, createServer as createSocketServer } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { locate } from '../../../pipeline/campaign/catalog.js';
import { readCampaign } from '../../../pipeline/campaign/read.js';
import { dayOfGpsWeek } from '../../../src/gnss/time.js';
import { netrcEntry } from '../../../src/transport/credentials.js';
import { archivesAt, editFile, SHIPPED, simulatedDays } from '../../support/campaigns.js';
import { hashes, lacks, ROOT, started } from '../../support/machine.js';
import { column, largest, midnightJumps } from '../../support/receiver.js';
import { DAY, find, productIn, scratch, summaryIn } from '../../support/scenarios.js';
import { certificates, freePort, httpsServer, listen, serveFolder, vsftpd } from '../../support/servers.js';

const NAMES = { orbit: 'TST{ddd}.sp3.gz', clock: ['TST{ddd}.clk.gz', 'TST{ddd}.clk.Z'] };
let tls;
let source;

beforeAll(async () => {
  tls = lacks('openssl') ? undefined : certificates();
  source = join((await simulatedDays(1, { noise: [5, 6] })).folder, '2024-001');
});

const gzipped = (pattern) => gzipSync(readFileSync(find(source, pattern)));

/** A folder with a day's orbit and clock. */
function archive() {
  const folder = join(scratch(), 'files');
  mkdirSync(folder);
  writeFileSync(join(folder, 'TST001.sp3.gz'), gzipped(/AC1.*SP3/));
  writeFileSync(join(folder, 'TST001.clk.gz'), gzipped(/AC1.*CLK/));
  return folder;
}

/** A campaign of one product on these mirrors, and a function that fetches it. */
function fetcher(mirrors, { reissued = false, fetch = {}, env = {} } = {}) {
  const folder = scratch();
  const archives = Object.fromEntries(
    mirrors.map((mirror, i) => [`m${i}`, typeof mirror === 'string' ? { url: mirror } : mirror]),
  );
  const campaign = {
    centers: { A: { product: 'TST' } },
    fetch: { cache: 'cache', backoffSeconds: 0.01, ...fetch },
    catalog: {
      archives: { ...archivesAt(), ...archives },
      products: {
        TST: { reissued, names: NAMES, mirrors: Object.keys(archives).map((name) => ({ archive: name, path: '' })) },
      },
    },
  };
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify(campaign));
  const command = (name, ...flags) =>
    started([name, '--config', join(folder, 'campaign.json'), ...flags], { NODE_EXTRA_CA_CERTS: tls?.ca, ...env }).done;
  const once = async (...flags) => {
    const result = await command('fetch', '--day', '2024-001', '--json', '--verbose', ...flags);
    return { ...result, exit: result.status, ...JSON.parse(result.stdout).results[0] };
  };
  return Object.assign(once, { command, folder, cache: join(folder, 'cache/TST/2024-001') });
}

const urlOf = ({ port }, host = '127.0.0.1') => `https://${host}:${port}`;

describe.skipIf(lacks('openssl'))('HTTPS', () => {
  /** Misbehaves for the clock so many times, and then serves the archive. */
  async function faulty(misbehave, times = Infinity) {
    const serve = serveFolder(archive());
    return httpsServer(tls, (request, response) =>
      request.url.endsWith('clk.gz') && times-- > 0 ? misbehave(response, request) : serve(request, response),
    );
  }
  const clockRequests = (site) => site.requests.filter(({ url }) => url.endsWith('clk.gz'));

  test('a product is downloaded once, and then needs no server', async () => {
    const site = await httpsServer(tls, serveFolder(archive()));
    const fetch = fetcher([urlOf(site)]);
    expect(await fetch('--offline')).toMatchObject({ exit: 1, status: 'not-cached' });
    expect(await fetch()).toMatchObject({ exit: 0, status: 'downloaded' });
    expect([await fetch(), await fetch('--offline')]).toMatchObject([{ status: 'cached' }, { status: 'cached' }]);
    expect(site.requests).toHaveLength(2);
    editFile(join(fetch.cache, 'TST001.clk.gz'), (text) => text.slice(0, 100));
    expect([await fetch(), site.requests.length]).toMatchObject([{ status: 'downloaded' }, 3]);
  });

  test('a certificate from an unknown authority is refused', async () => {
    const site = await httpsServer(tls, serveFolder(archive()));
    const result = await fetcher([urlOf(site)], { env: { NODE_EXTRA_CA_CERTS: undefined } })();
    expect(result).toMatchObject({ status: 'failed', stderr: expect.stringContaining('certificate is not trusted') });
    expect(site.requests).toEqual([]);
  });

  const whole = () => gzipped(/AC1.*CLK/);
  const PASSING = {
    '503': (response) => response.writeHead(503).end(),
    'a stall before the answer': () => undefined,
    'a stall in the body': (response) => response.writeHead(200).write(whole().subarray(0, 1000)),
    'a cut connection': (response) =>
      response
        .writeHead(200, { 'content-length': whole().length })
        .write(whole().subarray(0, 1000), () => response.destroy()),
  };
  test.each(Object.keys(PASSING))('%s is tried again', async (fault) => {
    const site = await faulty(PASSING[fault], 2);
    expect(await fetcher([urlOf(site)], { fetch: { timeoutSeconds: 1 } })()).toMatchObject({ status: 'downloaded' });
    expect(clockRequests(site).length).toBeGreaterThanOrEqual(3);
  });

  test('429 is tried again no sooner than Retry-After, and given up if that is far off', async () => {
    const site = await faulty((response) => response.writeHead(429, { 'retry-after': '1' }).end(), 1);
    expect(await fetcher([urlOf(site)])()).toMatchObject({ status: 'downloaded' });
    expect(clockRequests(site)[1].at - clockRequests(site)[0].at).toBeGreaterThan(990);
    const closed = await faulty((response) =>
      response.writeHead(429, { 'retry-after': new Date(Date.now() + 3_600_000).toUTCString() }).end(),
    );
    expect([await fetcher([urlOf(closed)])(), clockRequests(closed).length]).toMatchObject([{ status: 'failed' }, 1]);
  });

  const LASTING = [
    ['404', (response) => response.writeHead(404).end(), 'not-published', 'HTTP 404'],
    ['500', (response) => response.writeHead(500).end(), 'failed', 'HTTP 500'],
    ['401', (response) => response.writeHead(401).end(), 'login-needed', 'HTTP 401'],
    [
      'a redirect loop',
      (response, request) => response.writeHead(302, { location: request.url }).end(),
      'failed',
      'more than 10 redirects',
    ],
    [
      'a redirect to plain HTTP',
      (response) => response.writeHead(302, { location: 'http://127.0.0.1:1/' }).end(),
      'failed',
      'from https: to http:',
    ],
    [
      'a login page with status 200',
      (response) => response.end('<html><input type="password"></html>'),
      'login-needed',
      'a login page',
    ],
    ['a cut .gz', (response) => response.end(whole().subarray(0, -100)), 'failed', 'gzip data are cut'],
    [
      'an orbit-less file of another day',
      (response) => response.end(readFileSync(find(source, /AC1.*CLK/), 'latin1').replaceAll(' 2024 ', ' 2023 ')),
      'failed',
      'nothing for 2024-001',
    ],
    ['another kind of file', (response) => response.end(gzipped(/AC1.*BIA/)), 'failed', 'holds no satellite clocks'],
    [
      'a clock that stops early',
      (response) =>
        response.end(readFileSync(find(source, /AC1.*CLK/), 'latin1').replace(/AS G01 {2}2024 {2}1 {2}1 18[^]*/, '')),
      'failed',
      'covers only',
    ],
  ];
  test.each(LASTING)(
    '%s is told for what it is, is not cached, and the next mirror helps',
    async (_, misbehave, status, message) => {
      const site = await faulty(misbehave);
      const alone = fetcher([urlOf(site)]);
      const [failed, helped] = await Promise.all([alone(), fetcher([urlOf(site), archive()])()]);
      expect(failed).toMatchObject({ exit: 1, status });
      expect(failed.attempts[0].message).toContain(message);
      expect(readdirSync(alone.folder)).toEqual(['campaign.json']);
      expect(helped).toMatchObject({ exit: 0, status: 'downloaded' });
    },
  );

  test.skipIf(lacks('compress'))('a cut .Z, which unpacks without complaint, is refused', async () => {
    const folder = archive();
    const packed = execFileSync('compress', ['-c', find(source, /AC1.*CLK/)]);
    rmSync(join(folder, 'TST001.clk.gz'));
    const fetch = fetcher([urlOf(await httpsServer(tls, serveFolder(folder)))]);
    for (const [length, status] of [
      [packed.length >> 1, 'failed'],
      [packed.length, 'downloaded'],
    ]) {
      writeFileSync(join(folder, 'TST001.clk.Z'), packed.subarray(0, length));
      expect(await fetch()).toMatchObject({ status });
    }
  });

  test('a dead first mirror is passed over, and a host gets only so many requests at once', async () => {
    let [active, most] = [0, 0];
    const serve = serveFolder(archive());
    const site = await httpsServer(tls, async (request, response) => {
      most = Math.max(most, ++active);
      // The first answers wait for the limit to be reached, and then long enough for one request too many.
      await vi.waitFor(() => expect(most).toBeGreaterThanOrEqual(3), { timeout: 100_000 });
      setTimeout(() => (active--, serve(request, response)), 100);
    });
    const fetch = fetcher([`https://127.0.0.1:${await freePort()}`, urlOf(site)], { fetch: { requestsPerHost: 3 } });
    const { status, stdout } = await fetch.command('fetch', '--from', '2024-001', '--to', '2024-006');
    expect([status, most]).toEqual([3, 3]);
    expect(stdout).toMatch(
      /center +product +2024-001 +2024-002.*\nA +TST +downloaded +not on the mirrors; could not ask/,
    );
  });

  test('a reissued product is checked each time, and replaced only as a whole', async () => {
    const folder = archive();
    const site = await httpsServer(tls, serveFolder(folder));
    const fetch = fetcher([urlOf(site)], { reissued: true });
    await fetch();
    const first = hashes(fetch.cache);
    expect(await fetch()).toMatchObject({ status: 'cached' });
    expect(site.requests.map(({ response }) => response.statusCode)).toEqual([200, 200, 304, 304]);

    writeFileSync(join(folder, 'TST001.sp3.gz'), gzipped(/AC2.*SP3/));
    writeFileSync(join(folder, 'TST001.clk.gz'), gzipped(/AC2.*CLK/).subarray(0, 999));
    expect(await fetch()).toMatchObject({
      exit: 0,
      status: 'stale',
      stderr: expect.stringContaining('warning: 2024-001 TST: cached, unconfirmed'),
    });
    expect(hashes(fetch.cache)).toEqual(first);
    writeFileSync(join(folder, 'TST001.clk.gz'), gzipped(/AC2.*CLK/));
    expect(await fetch()).toMatchObject({ status: 'reissued' });
    expect(Object.values(hashes(fetch.cache))).toEqual(
      expect.arrayContaining([...Object.values(hashes(folder)), first['TST001.clk.gz']]),
    );
  });

  test('proxy variables are honored', async () => {
    const site = await httpsServer(tls, serveFolder(archive()));
    const tunnels = [];
    const proxy = createServer().on('connect', (request, socket) => {
      tunnels.push(request.url);
      const upstream = connect(site.port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const end of [socket, upstream]) end.on('error', () => undefined);
      socket.pipe(upstream).pipe(socket);
    });
    const env = { HTTPS_PROXY: `http://127.0.0.1:${await listen(proxy)}` };
    expect([await fetcher([urlOf(site)], { env: { ...env, NO_PROXY: '127.0.0.1' } })(), tunnels]).toMatchObject([
      { status: 'downloaded' },
      [],
    ]);
    expect([await fetcher([urlOf(site)], { env })(), tunnels[0]]).toMatchObject([
      { status: 'downloaded' },
      `127.0.0.1:${site.port}`,
    ]);
  });

  test('an archive has a certificate of its own to trust, and a token that goes to no other origin', async () => {
    const store = await httpsServer(tls, serveFolder(archive()));
    const site = await httpsServer(tls, (request, response) =>
      request.headers.authorization === 'Bearer t0ken'
        ? response.writeHead(302, { location: urlOf(store, 'localhost') + request.url }).end()
        : response.writeHead(403).end(),
    );
    const withToken = (token) => fetcher([{ url: urlOf(site), tokenVariable: 'TOKEN' }], { env: { TOKEN: token } })();
    expect([await withToken('t0ken'), await withToken('other'), await withToken('')]).toMatchObject([
      { status: 'downloaded' },
      { status: 'login-needed' },
      { stderr: expect.stringContaining('set TOKEN') },
    ]);
    expect(store.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    const trusting = (certificate) =>
      fetcher([{ url: urlOf(store), certificate }], { env: { NODE_EXTRA_CA_CERTS: undefined } })();
    expect([await trusting(tls.ca), await trusting(certificates().ca)]).toMatchObject([
      { status: 'downloaded' },
      { stderr: expect.stringContaining('not trusted') },
    ]);
  });

  test.each([401, 503])(
    'a mirror that answers %d beside one that lacks the file: both are told, in either order',
    async (code) => {
      const sites = await Promise.all(
        [code, 404].map((status) => httpsServer(tls, (_, response) => response.writeHead(status).end())),
      );
      for (const order of [sites, sites.toReversed()])
        expect(
          (await fetcher(order.map((site) => urlOf(site))).command('fetch', '--day', '2024-001')).stdout,
        ).toContain(`not on the mirrors; could not ask 127.0.0.1:${sites[0].port}`);
    },
  );

  test('a host that fails file after file is given up', async () => {
    const site = await httpsServer(tls, (_, response) => response.writeHead(503).end());
    await fetcher([urlOf(site)], { fetch: { retries: 0 } }).command('fetch', '--from', '2024-001', '--to', '2024-020');
    expect(site.requests.length).toBeLessThan(6);
  });

  test.each([
    ['a .gz that is only labeled', (bytes) => bytes],
    ['a .gz that is packed again', gzipSync],
  ])('Content-Encoding on %s', async (_, encode) => {
    const folder = archive();
    const site = await httpsServer(tls, (request, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(encode(readFileSync(join(folder, request.url)))),
    );
    const fetch = fetcher([urlOf(site)]);
    await fetch();
    expect(hashes(fetch.cache)).toMatchObject(hashes(folder));
  });

  describe('a login at a second origin', () => {
    async function earthdata(env) {
      const serve = serveFolder(archive());
      const data = await httpsServer(tls, (request, response) => {
        const url = new URL(request.url, urlOf(data));
        if (url.pathname === '/proxyauth')
          return response
            .writeHead(302, { 'set-cookie': 'session=token-2; Secure', location: url.searchParams.get('state') })
            .end();
        if (request.headers.cookie === 'session=token-2') return serve(request, response);
        return response
          .writeHead(302, { location: `${urlOf(login, 'localhost')}/oauth/authorize?state=${request.url}` })
          .end();
      });
      const login = await httpsServer(tls, (request, response) => {
        if (request.headers.authorization !== `Basic ${btoa('alice:s3cret word')}`)
          return response.writeHead(401).end();
        return response
          .writeHead(302, {
            'set-cookie': 'urs=token-1',
            location: `${urlOf(data)}/proxyauth?code=token-3&${request.url.split('?')[1]}`,
          })
          .end();
      });
      return {
        data,
        login,
        fetch: fetcher([{ url: urlOf(data), login: { origin: urlOf(login, 'localhost'), variables: 'EARTHDATA' } }], {
          env,
        }),
      };
    }
    function home(netrc) {
      const folder = scratch();
      writeFileSync(join(folder, '.netrc'), netrc);
      return { HOME: folder };
    }

    test.each([
      ['the environment', () => ({ EARTHDATA_USERNAME: 'alice', EARTHDATA_PASSWORD: 's3cret word' })],
      [
        '~/.netrc',
        () =>
          home(
            'machine 127.0.0.1 login bob password other\nmachine localhost\n  login alice\n  password "s3cret word"\n',
          ),
      ],
    ])('takes its credentials from %s, and shows them to that origin alone', async (_, env) => {
      const { data, login, fetch } = await earthdata(env());
      const out = scratch();
      const { status, stdout, stderr } = await fetch.command(
        'combine',
        '--day',
        '2024-001',
        '--out',
        out,
        '--verbose',
        '--log-json',
      );
      expect([status, login.requests.length]).toEqual([0, 1]);
      expect(data.requests.filter(({ headers }) => headers.authorization || headers.cookie?.includes('urs'))).toEqual(
        [],
      );
      const stored = readFileSync(join(fetch.cache, 'sources.json')) + JSON.stringify(summaryIn(join(out, '2024-001')));
      expect(stdout + stderr + stored).not.toMatch(/alice|s3cret|token-/);
    });

    test('without credentials says what to do, and uses no default entry', async () => {
      const { login, fetch } = await earthdata(home('default login alice password "s3cret word"\n'));
      expect(await fetch()).toMatchObject({
        status: 'login-needed',
        stderr: expect.stringContaining('add localhost to ~/.netrc, or set EARTHDATA_USERNAME'),
      });
      expect(login.requests).toEqual([]);
    });

    test('does not go on trying a wrong password', async () => {
      const { login, fetch } = await earthdata({ EARTHDATA_USERNAME: 'alice', EARTHDATA_PASSWORD: 'wrong' });
      const { stdout } = await fetch.command('fetch', '--week', '2295');
      expect(stdout.match(/login needed/g)).toHaveLength(7);
      expect(login.requests.length).toBeLessThanOrEqual(2);
    });
  });

  test("from an empty cache, through the shipped catalog's names, to a week that is continuous at every midnight", async () => {
    const { folder: inputs } = await simulatedDays(7, {
      first: DAY + 6,
      noise: [5, 6, 6, 8],
      interval: [30],
      satellitesPerGroup: 12,
    });
    const served = scratch();
    const lines = { AC1: 'COD0OPSFIN', AC2: 'GRG0OPSFIN', AC3: 'WUM0MGXFIN', AC4: 'ESA0OPSFIN', TRU: 'IGS0OPSFIN' };
    for (const path of readdirSync(inputs, { recursive: true }).filter((name) => name.includes('SIMFIN')))
      writeFileSync(
        join(served, `${lines[path.slice(9, 12)]}${path.slice(19)}.gz`),
        gzipSync(readFileSync(join(inputs, path)), { level: 1 }),
      );
    writeFileSync(
      join(served, 'igs_satellite_metadata.snx'),
      '%=SNX 2.02\n+SATELLITE/PRN\n G901 2020:001:00000 0000:000:00000 G01\n-SATELLITE/PRN\n%ENDSNX\n',
    );
    const site = await httpsServer(tls, serveFolder(served));

    const folder = scratch();
    const shipped = parse(readFileSync(`${ROOT}config/campaigns/final.yaml`, 'utf8'));
    const archives = archivesAt((name) => `${urlOf(site)}/${name}`);
    writeFileSync(join(folder, 'final.json'), JSON.stringify({ ...shipped, catalog: { archives } }));
    const run = (...flags) =>
      started(
        ['run', '--config', join(folder, 'final.json'), '--week', '2296', '--out', join(folder, 'out'), ...flags],
        { NODE_EXTRA_CA_CERTS: tls.ca, XDG_CACHE_HOME: folder },
      ).done;

    const { status, stdout, stderr } = await run();
    expect([status, stdout.match(/combined .* EMR GFZ JGX JPL MIT/g)?.length]).toEqual([0, 7]);
    expect(stderr).toContain('warning: 2024-007 JPL: left out: JPL0OPSFIN: not published yet');
    expect(site.requests.map(({ url }) => url)).toContain('/code/CODE/2024/COD0OPSFIN_20240070000_01D_30S_CLK.CLK.gz');
    const days = Array.from({ length: 7 }, (_, i) =>
      productIn(join(folder, 'out', `2024-${`${7 + i}`.padStart(3, '0')}`)),
    );
    for (let day = 1; day < 7; day++) {
      for (const jumps of ['G', 'E'].map((system) => midnightJumps(days[day - 1], days[day], system))) {
        expect(jumps.size).toBe(12);
        expect(largest([...column(jumps, 'wide'), ...column(jumps, 'narrow')])).toBeLessThan(0.06);
      }
    }
    const requests = site.requests.length;
    expect((await run('--offline')).stdout.match(/unchanged/g)).toHaveLength(7);
    expect(site.requests).toHaveLength(requests);
  });
});

describe.skipIf(lacks('vsftpd') || lacks('openssl'))('vsftpd', () => {
  async function served(scheme, options) {
    const folder = archive();
    const port = await vsftpd(join(folder, '..'), {
      tls: scheme === 'ftp' ? undefined : tls,
      implicit: scheme === 'ftps',
      ...options,
    });
    // Without a chroot, the server's paths are the machine's.
    return { folder, url: `${scheme}://127.0.0.1:${port}${encodeURI(folder)}` };
  }

  test.each(['ftp', 'ftpes', 'ftps'])(
    '%s: a download, a check of a reissued product, and a missing file',
    async (scheme) => {
      const { folder, url } = await served(scheme);
      const fetch = fetcher([url], { reissued: true });
      expect([await fetch(), await fetch()]).toMatchObject([{ status: 'downloaded' }, { status: 'cached' }]);
      writeFileSync(join(folder, 'TST001.clk.gz'), gzipped(/AC2.*CLK/));
      expect(await fetch()).toMatchObject({ status: 'reissued' });
      expect(Object.values(hashes(fetch.cache))).toEqual(expect.arrayContaining(Object.values(hashes(folder))));
      expect((await fetch.command('fetch', '--day', '2024-002')).stdout).toContain('not published yet');
    },
  );

  test.each(['ftpes', 'ftps'])('%s: a certificate from an unknown authority is refused', async (scheme) => {
    const result = await fetcher([(await served(scheme)).url], { env: { NODE_EXTRA_CA_CERTS: undefined } })();
    expect(result).toMatchObject({ status: 'failed', stderr: expect.stringContaining('certificate is not trusted') });
  });

  test('a login is needed, and comes from ~/.netrc', async () => {
    const [{ url }, HOME] = [await served('ftpes', { anonymous: false }), scratch()];
    expect(await fetcher([url])()).toMatchObject({ status: 'login-needed' });
    writeFileSync(join(HOME, '.netrc'), 'machine 127.0.0.1 login anonymous password "open sesame"');
    expect(await fetcher([url], { env: { HOME } })()).toMatchObject({ status: 'downloaded' });
  });

  test('a dead server is passed over', async () => {
    expect(await fetcher([`ftp://127.0.0.1:${await freePort()}`, (await served('ftp')).url])()).toMatchObject({
      status: 'downloaded',
    });
  });
});

test('plain HTTP goes to a proxy, even one named without a scheme, with the whole address and no tunnel', async () => {
  const [serve, asked] = [serveFolder(archive()), []];
  const proxy = await listen(createServer((request, response) => asked.push(request.url) && serve(request, response)));
  const url = `http://127.0.0.1:${await freePort()}`;
  expect(await fetcher([url], { env: { http_proxy: `127.0.0.1:${proxy}` } })()).toMatchObject({ status: 'downloaded' });
  expect(asked[0]).toBe(`${url}/TST001.sp3.gz`);
});

test('FTP counts paths from the login folder, and connects to no address that PASV names', async () => {
  const folder = archive();
  const links = [];
  const data = await listen(createSocketServer((link) => links.push(link)));
  const port = await listen(
    createSocketServer((socket) => {
      socket.on('error', () => undefined).write('220 ready\r\n');
      socket.on('data', async (line) => {
        const [verb, argument] = String(line).trim().split(' ');
        // Were the address used, it would be refused before any connection, as another host's.
        const replies = {
          USER: '230 in',
          TYPE: '200 ok',
          STRU: '200 ok',
          PWD: '257 "/home"',
          PASV: `227 (0,0,0,0,${data >> 8},${data & 255})`,
        };
        if (verb !== 'RETR') return socket.write(`${replies[verb] ?? '502 no'}\r\n`);
        if (!readdirSync(folder).includes(argument)) return socket.write('550 no\r\n');
        socket.write('150 here\r\n');
        await vi.waitFor(() => expect(links).not.toEqual([]), { timeout: 100_000 });
        return links.pop().end(readFileSync(join(folder, argument)), () => socket.write('226 sent\r\n'));
      });
    }),
  );
  expect(await fetcher([`ftp://127.0.0.1:${port}`])()).toMatchObject({ status: 'downloaded' });
});

describe('inputs only move forward', () => {
  const clockOf = (pattern, change) => gzipSync(change(readFileSync(find(source, pattern), 'latin1')));
  const dated = (year) => (text) => text.replace(/\d{4}(\d{4} \d{6})/, `${year}$1`);
  const coarse = (text) => text.replace(/^AS \w+ +(\d+ +){4}[1-5]\d .*\n|^AS \w+ +(\d+ +){4}[1-9] .*\n/gm, '');

  test('a correction of a final product is found on request, and a lagging mirror does not undo it', async () => {
    const [origin, mirror] = [archive(), archive()];
    const fetch = fetcher([origin, mirror]);
    await fetch();
    writeFileSync(join(origin, 'TST001.clk.gz'), clockOf(/AC2.*CLK/, dated(2099)));
    const [plain, refreshed] = [await fetch(), await fetch('--refresh')];
    expect([plain.status, refreshed.status]).toEqual(['cached', 'reissued']);
    rmSync(join(origin, 'TST001.clk.gz'));
    writeFileSync(join(mirror, 'TST001.clk.gz'), clockOf(/AC2.*CLK/, dated(2098)));
    expect(await fetch('--refresh')).toMatchObject({
      status: 'stale',
      paths: refreshed.paths,
      stderr: expect.stringContaining('earlier issue'),
    });
    expect(existsSync(plain.paths.clock)).toBe(true);
  });

  test('a finer clock takes the place of a coarser one for a stated time, and never the other way', async () => {
    const folder = archive();
    const fine = readFileSync(join(folder, 'TST001.clk.gz'));
    rmSync(join(folder, 'TST001.clk.gz'));
    writeFileSync(join(folder, 'TST001.clk.Z'), clockOf(/AC1.*CLK/, coarse));
    const fetch = fetcher([folder], { fetch: { recheckDays: 1e5 } });
    await fetch();
    writeFileSync(join(folder, 'TST001.clk.gz'), fine);
    expect(await fetch()).toMatchObject({ status: 'reissued', paths: { clock: expect.stringMatching(/gz$/) } });
    rmSync(join(folder, 'TST001.clk.gz'));
    expect(await fetch()).toMatchObject({
      paths: { clock: expect.stringMatching(/gz$/) },
      stderr: expect.stringContaining('coarser'),
    });
  });

  test('runs that fill one cache at once all get whole files', async () => {
    const folder = archive();
    const fetch = fetcher([folder], { reissued: true });
    for (const { exit, paths } of await Promise.all([fetch(), fetch(), fetch()]))
      expect([exit, readFileSync(paths.clock).equals(readFileSync(join(folder, 'TST001.clk.gz')))]).toEqual([0, true]);
  });

  test('prune empties the cache of old sets', async () => {
    const fetch = fetcher([archive()]);
    await fetch();
    expect((await fetch.command('prune', '--older-than', '0')).stdout).toContain('cached set');
    expect(await fetch('--offline')).toMatchObject({ status: 'not-cached' });
  });
});

test('a local mirror comes before the archives, and may have the day in its path', async () => {
  const root = scratch();
  mkdirSync(join(root, '2295'));
  const files = archive();
  for (const name of readdirSync(files)) copyFileSync(join(files, name), join(root, '2295', name));
  const result = await fetcher([`https://127.0.0.1:${await freePort()}`], {
    fetch: { localMirrors: [join(root, '{week}')] },
  })();
  expect(result).toMatchObject({ status: 'downloaded', attempts: [] });
});

describe('the shipped catalog', () => {
  async function addresses(day, products, more) {
    const folder = scratch();
    const centers = Object.fromEntries(products.map((product) => [product, { product, ...more }]));
    writeFileSync(
      join(folder, 'c.json'),
      JSON.stringify({ centers, catalog: { archives: archivesAt((name) => `https://127.0.0.1:1/${name}`) } }),
    );
    const { stdout } = await started(['fetch', '--config', join(folder, 'c.json'), '--day', day, '--dry-run']).done;
    return stdout.trim().replaceAll('https://127.0.0.1:1/', '').split('\n');
  }

  test('has short names up to week 2237 and long ones from 2238', async () => {
    expect(await addresses('2237:6', ['COD0OPSFIN', 'GRG0OPSFIN'])).toEqual(
      expect.arrayContaining(['code/CODE/2022/COD22376.EPH.Z', 'cddis/products/2237/grg22376.clk.Z']),
    );
    expect((await addresses('2238:0', ['COD0OPSFIN']))[0]).toBe(
      'code/CODE/2022/COD0OPSFIN_20223310000_01D_05M_ORB.SP3.gz',
    );
  });

  test('a dry run names a line that has no files for the day, and fails', async () => {
    const config = join(scratch(), 'c.json');
    writeFileSync(
      config,
      JSON.stringify({ centers: { GFZ: { product: 'GFZ0OPSRAP' } }, catalog: { archives: archivesAt() } }),
    );
    expect(await started(['fetch', '--config', config, '--day', '2019-100', '--dry-run']).done).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('2019-100 GFZ0OPSRAP'),
    });
  });

  test("has Wuhan's attitude beside its orbits, and GFZ's rapid products from week 2105", async () => {
    expect(await addresses('2021-100', ['GFZ0OPSRAP'])).toContain(
      'gfz/rapid/w2152/GFZ0OPSRAP_20211000000_01D_15M_ORB.SP3.gz',
    );
    expect(await addresses('2024-035', ['WUM0MGXRAP'], { attitude: true })).toContain(
      'wuhan/whu/phasebias/2024/orbit/WUM0MGXRAP_20240350000_01D_30S_ATT.OBX.gz',
    );
  });

  test("has a week's Earth rotation under its Sunday", async () => {
    expect(await addresses('2025-001', ['GRG0OPSFIN'], { erp: true })).toContain(
      'cddis/products/2347/GRG0OPSFIN_20243640000_07D_01D_ERP.ERP.gz',
    );
  });

  test("has the antenna model of the day's frame, each in a folder of its own", async () => {
    const campaign = await readCampaign(`${ROOT}config/campaigns/final.yaml`);
    const sets = [2237, 2238].map((week) => locate(campaign, 'IGS-ANTEX', ['antex'], dayOfGpsWeek(week, 0)));
    expect(sets.map(({ mirrors }) => mirrors[0].antex[0].name)).toEqual(['igs14.atx', 'igs20.atx']);
    expect(sets[0].folder).not.toBe(sets[1].folder);
  });

  test('gives no product line the files of another', async () => {
    const products = Object.keys(SHIPPED.products).filter((name) => /^\w{10}$/.test(name));
    const names = (await addresses('2024-035', products)).map((url) => url.split('/').at(-1).slice(0, 10));
    expect(new Set(names)).toEqual(new Set([...products.filter((name) => name !== 'IGS2R03FIN'), 'GBM0MGXRAP']));
  });
});

test('.netrc with comments, macros, quotes and a password that is a keyword', () => {
  const text =
    '# machine a login no password no\nmacdef init\nmachine a login no password no\n\nmachine A account x login "m \\"e\\"" password default\nmachine b login b\nmachine c # a mirror\n login c password #c\n';
  expect(['a', 'b', 'c'].map((host) => netrcEntry(text, host))).toEqual([
    { user: 'm "e"', password: 'default' },
    { user: 'b', password: '' },
    { user: 'c', password: '#c' },
  ]);
});
