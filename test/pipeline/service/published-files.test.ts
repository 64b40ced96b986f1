// What the published files say of themselves, and what they keep to themselves.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readCampaign, readProduct, run, writeBiasSinex } from '../../../pipeline/index.js';
import { processDays } from '../../../pipeline/service/days.js';
import { makeDraft } from '../../../pipeline/service/draft.js';
import { manifestText, parseManifest } from '../../../pipeline/service/manifest-file.js';
import { contentHash } from '../../../pipeline/service/manifest.js';
import { supersedes } from '../../../pipeline/service/period.js';
import { writeOrbex } from '../../../src/formats/orbex/write.js';
import { withoutFolders } from '../../../src/results/without-folders.js';
import { simulatedDays } from '../../support/campaigns.js';
import { failedChecksums, manifestIn } from '../../support/published.js';
import { addToOsbs, DAY, find, PROVENANCE, scratch } from '../../support/scenarios.js';

const CONTACT = 'Combination desk, desk@example.org';

async function site(settings = {}) {
  const { folder, campaign } = await simulatedDays(3, { groups: ['GPS'], satellitesPerGroup: 8, interval: [900] });
  const out = scratch();
  const publish = async (first, last, options = {}, extra = {}) =>
    run(await readCampaign(campaign({ ...settings, ...extra })), DAY + first, DAY + last, out, {
      jobs: 1,
      report: false,
      ...options,
    });
  // Without a thread, which takes longer to start than the day to combine.
  const revise = async (options = {}, extra = {}) =>
    processDays(await readCampaign(campaign({ ...settings, ...extra })), [DAY], out, {
      execute: makeDraft,
      report: false,
      onDay: () => undefined,
      ...options,
    });
  return { folder, out, publish, revise, day: join(out, '2024-001') };
}

test.each([false, true])(
  'a header names the weights, the contact, and the revision of its last change (gzip %s)',
  async (gzip) => {
    const { folder, day, publish, revise } = await site({ publish: { contact: CONTACT }, output: { gzip } });
    const text = (pattern) => String((gzip ? gunzipSync : Buffer.from)(readFileSync(find(day, pattern))));
    const revisions = () => [/SP3/, /CLK/, /BIA/].map((pattern) => Number(/Revision (\d+)/.exec(text(pattern))[1]));
    const { centers } = (await publish(0, 0)).days[0].groups[0];
    const weights = (key) => centers.map((row) => `${row.center} ${Math.round(100 * row[key])}`).join(', ');
    expect(text(/SP3/)).toContain(`/* Weights in %, GPS orbits: ${weights('orbitWeight')}`);
    expect(text(/CLK/)).toContain(`Weights in %, GPS clocks: ${weights('clockWeight')}`.padEnd(60) + 'COMMENT');
    expect(text(/CLK/)).toContain(`Contact: ${CONTACT}`.padEnd(60) + 'COMMENT');
    expect(text(/BIA/)).toContain(`\n CONTACT            ${CONTACT}\n`);
    expect(revisions()).toEqual([1, 1, 1]);

    await revise({ force: true }, { publish: { contact: 'other@example.org' } });
    expect(manifestIn(day).revision).toBe(1);

    const input = find(join(folder, '2024-001'), /AC1.*BIA/);
    const center = { biases: [readProduct(readFileSync(input)).biases] };
    addToOsbs(center, ({ satellite, signal }) => (satellite === 'G03' && signal === 'C1C' ? 2e-10 : 0));
    writeFileSync(input, writeBiasSinex(center.biases[0], { ...PROVENANCE, created: new Date(Date.now() + 864e5) }));
    await revise();
    expect([revisions(), failedChecksums(day)]).toEqual([[1, 1, 2], []]);

    // A file that is only made again has not changed.
    rmSync(find(day, /BIA/));
    await revise();
    expect([manifestIn(day).revision, revisions()]).toEqual([3, [1, 1, 2]]);

    await revise({}, { maxWeight: 0.34 });
    expect([revisions(), failedChecksums(day)]).toEqual([[4, 4, 4], []]);
    expect(text(/CLK/)).toContain(`\n${'Revision 4'.padEnd(60)}COMMENT`);
  },
);

test('an attitude file has the content hash that it had without contact, revision and weights', () => {
  const quaternions = new Map([['G01', [1, 0, 0, 0].map((value) => Float64Array.of(value, value))]]);
  const written = (more) =>
    writeOrbex(
      { day: DAY, epochs: Float64Array.of(0, 30), quaternions },
      { ...PROVENANCE, comments: ['Title'], ...more },
    );
  const full = written({ contact: CONTACT, comments: ['Title', 'Revision 2', 'Weights in %, GPS clocks: AC1 100'] });
  expect(String(full)).toContain(CONTACT);
  expect([contentHash(full), readProduct(full).oddities]).toEqual([contentHash(written({})), []]);
});

test("a manifest is small, and gives back the combination's edges exactly", async () => {
  const { day, revise } = await site();
  await revise();
  const manifest = manifestIn(day);
  manifest.edges.combined.closing.G01.radii = {
    at: [0, -300, -600],
    meters: [26532078.65899, 26542755.34509, 26553460.63201],
  };
  const text = manifestText(manifest);
  expect(parseManifest(text, 'file')).toEqual(manifest);
  expect(JSON.parse(text).edges.length).toBeLessThan(JSON.stringify(manifest.edges).length / 3);
  expect(parseManifest(text.replace(/("edges": ".{40}).{8}/, '$1AAAAAAAA'), 'file')).toBeUndefined();
});

test('nothing that is published names a folder, and a sliding range leaves one summary', async () => {
  const { folder, out, publish } = await site();
  rmSync(find(join(folder, '2024-002'), /AC2.*CLK/));
  await publish(0, 1);
  await publish(1, 2, { report: true });
  const folders = readdirSync(out).filter((name) => name.startsWith('2024'));
  expect(folders).toEqual(['2024-001', '2024-002', '2024-002_2024-003', '2024-003']);
  const texts = folders.flatMap((name) =>
    readdirSync(join(out, name)).map((file) => readFileSync(join(out, name, file), 'utf8')),
  );
  expect(texts.filter((text) => text.includes(folder))).toHaveLength(0);
  expect(readFileSync(find(join(out, folders[2]), /SUM$/), 'utf8')).toMatch(/lacks AC2: AC2\w+\.CLK/);
});

test.each([
  ['left out: /data/my products/a.clk:7: cut', 'left out: a.clk:7: cut'],
  ["open '/data/a.clk'", "open 'a.clk'"],
  ['C:\\data\\a.clk: cut', 'a.clk: cut'],
  ['../2020-001/a.clk', '../2020-001/a.clk'],
  ['https://example.org/a/b, in m / s or L1/L2', 'https://example.org/a/b, in m / s or L1/L2'],
])('%s is published as %s', (given, published) => expect(withoutFolders([given])).toEqual([published]));

test.each([
  ['a range that grew', [1, 5], [1, 4], true],
  ['a range that slid', [2, 15], [1, 14], true],
  ['the single day before', [2, 2], [1, 1], true],
  ['the week before', [8, 14], [1, 7], false],
  ['the year around a day', [9, 9], [1, 365], false],
])('the summary of %s', (_, range, earlier, isRemoved) => expect(supersedes(range, earlier)).toBe(isRemoved));
