// Mistakes that other readers and clients of these products have made.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { readCampaign, readProduct, writeSp3 } from '../../pipeline/index.js';
import { archivesAt, simulatedDays } from '../support/campaigns.js';
import { phasecomb, started } from '../support/machine.js';
import { CLOCK_304 } from '../support/samples.js';
import { combined, find, PROVENANCE, satelliteIn, scratch, simulated, summaryIn } from '../support/scenarios.js';
import { listen } from '../support/servers.js';

test.each(['G', 'M', ' '])('the system letter "%s" of a 3.04 clock header hides no satellite', (letter) => {
  const text = CLOCK_304.replace(/^(.{42})./, `$1${letter}`).replace('AS G07', 'AS E05');
  expect([...readProduct(Buffer.from(text)).clock.clockSeconds]).toEqual([
    ['E05', Float64Array.of(-0.123456789012e-3)],
  ]);
});

test('zero positions at a few epochs are a gap, and cost neither the satellite nor its center', () => {
  const { centers, ideal } = simulated({ noise: [5, 6] });
  let seen = 0;
  const text = writeSp3(centers[0].orbit, centers[0].clock, PROVENANCE)
    .toString()
    .replace(/^PG03.{42}/gm, (whole) => (++seen > 100 && seen <= 104 ? `PG03${'      0.000000'.repeat(3)}` : whole));
  const { orbit } = readProduct(Buffer.from(text));
  expect(orbit.positions.get('G03')[0].filter(Number.isNaN)).toHaveLength(4);

  const result = combined([{ ...centers[0], orbit }, centers[1]]);
  const truth = ideal.orbit.positions.get('G03');
  expect(result.orbit.positions.get('G03').map((axis) => [...axis])).toEqual(
    truth.map((axis) => Array.from(axis, (meters) => expect.closeTo(meters, 1))),
  );
  expect(satelliteIn(result, 'G03').status).toBe(satelliteIn(combined(centers), 'G03').status);
  expect(result.summary.findings.filter(({ reason }) => reason.startsWith('orbit-'))).toEqual([]);
});

test('one cut .gz costs its center that day, and the run goes on', async () => {
  const { folder, campaign } = await simulatedDays(3);
  const file = find(join(folder, '2024-002'), /AC2.*CLK/);
  writeFileSync(file, gzipSync(readFileSync(file)).subarray(0, -100));
  const out = scratch();
  expect(
    phasecomb(['run', '--config', campaign(), '--from', '2024-001', '--to', '2024-003', '--out', out]),
  ).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/2024-002 AC2: left out: .*gzip data are cut/),
  });
  const centersOn = (day) => summaryIn(join(out, day)).groups[0].centers.map(({ center }) => center);
  expect(['2024-001', '2024-002', '2024-003'].map(centersOn)).toEqual([
    ['AC1', 'AC2', 'AC3'],
    ['AC1', 'AC3'],
    ['AC1', 'AC2', 'AC3'],
  ]);
});

describe('names from outside', () => {
  const NAME = 'AC10SIMFIN_20240010000_01D_05M_ORB.SP3';
  let source;
  beforeAll(async () => {
    source = join((await simulatedDays(1, { noise: [5] })).folder, '2024-001');
  });

  /** The cache lies deep, so that a file that climbs out still lands where the test looks. */
  function campaignIn(root, settings) {
    const file = join(root, 'campaign.json');
    writeFileSync(file, JSON.stringify({ fetch: { cache: 'a/b/cache' }, ...settings }));
    return file;
  }
  const catalogWith = (url, name = NAME, product = 'TST') => ({
    archives: { ...archivesAt(), own: { url } },
    products: { [product]: { names: { orbit: name }, mirrors: [{ archive: 'own', path: '' }] } },
  });

  test('a server chooses no file name, by a redirect or by Content-Disposition', async () => {
    const port = await listen(
      createServer((request, response) =>
        request.url === `/${NAME}`
          ? response.writeHead(302, { location: '/..%2F..%2F..%2Fescaped' }).end()
          : response
              .writeHead(200, { 'content-disposition': 'attachment; filename="../../../escaped"' })
              .end(readFileSync(join(source, NAME))),
      ),
    );
    const root = scratch();
    const config = campaignIn(root, {
      centers: { A: { product: 'TST' } },
      catalog: catalogWith(`http://127.0.0.1:${port}`),
    });
    expect(await started(['fetch', '--config', config, '--day', '2024-001']).done).toMatchObject({ status: 0 });
    const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    expect(files.map(({ parentPath, name }) => join(parentPath, name)).sort()).toEqual(
      [`a/b/cache/TST/current/${NAME}`, 'a/b/cache/TST/current/sources.json', 'campaign.json'].map((name) =>
        join(root, name),
      ),
    );
  });

  test.each([
    ...['..', '../x', '/x', 'x/../../y', '..\\x', '{product}/../../x'].map((name) => [
      `the file name ${name}`,
      { catalog: catalogWith('.', name) },
      'a file name has no folder in it',
    ]),
    ['a product line', { catalog: catalogWith('.', NAME, '../TST') }, 'a name has up to 32'],
    ['a center', { centers: { '../A': { orbit: NAME } } }, 'a center has a name of'],
    ['a prefix', { output: { prefix: '../../ABCD' } }, 'a prefix has ten'],
  ])('%s cannot lead out of the cache or the output folder', async (_, settings, message) => {
    await expect(
      readCampaign(campaignIn(scratch(), { centers: { A: { orbit: NAME } }, ...settings })),
    ).rejects.toMatchObject({ code: 'campaign', message: expect.stringContaining(message) });
  });

  test("nor can convert's prefix", () => {
    const root = scratch();
    const flags = ['--to', 'osb', '--prefix', '../ABCDEFG', '--out', join(root, 'out')];
    expect(phasecomb(['convert', find(source, /AC1.*BIA/), ...flags]).status).toBe(2);
    expect(readdirSync(root)).toEqual([]);
  });
});
