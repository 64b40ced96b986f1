import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../../../pipeline/campaign/day-files.js';
import { readCampaign } from '../../../pipeline/campaign/read.js';
import { DAY, scratch } from '../../support/scenarios.js';

const folder = scratch();
function read(content) {
  writeFileSync(join(folder, 'campaign'), content);
  return readCampaign(join(folder, 'campaign'));
}
const MINIMAL = 'centers:\n  A:\n    orbit: a.sp3\n';

test('paths are relative to the campaign and have their placeholders filled', async () => {
  const campaign = await read(
    'centers:\n  A:\n    orbit: "{yyyy}/a{week}{dow}.sp3"\n    bias: ["b{ddd}", /c]\noutput: { clockVersion: 3.00 }\n',
  );
  expect(filesOf(campaign, DAY).centers).toMatchObject([
    { name: 'A', orbit: join(folder, '2024/a22951.sp3'), bias: [join(folder, 'b001'), '/c'] },
  ]);
  expect(campaign.settings).toMatchObject({
    minCenters: 1,
    datum: 'code',
    output: { prefix: 'CMB0OPSFIN', clockVersion: '3.00' },
  });
});

test('JSON and UTF-16 are read too', async () => {
  const expected = await read(MINIMAL);
  expect(await read(JSON.stringify({ centers: { A: { orbit: 'a.sp3' } } }))).toEqual(expected);
  expect(await read(Buffer.from(`\ufeff${MINIMAL}`, 'utf16le'))).toEqual(expected);
});

test.each([
  ['centres:\n  A: { orbit: a }\n', ':1: unknown key "centres". Did you mean "centers"?'],
  [`${MINIMAL}    biases: b\n`, ':4: centers.A: unknown key "biases". Did you mean "bias"?'],
  [`${MINIMAL}output:\n  gzipp: true\n`, ':5: output: unknown key "gzipp". Did you mean "gzip"?'],
  [`${MINIMAL}    colour: red\n`, 'Known are: product, orbit'],
  ['centers:\n  A:\n    clock: c\n', ':2: centers.A: an orbit or a product is required'],
  ['centers:\n  A:\n    product: COD0OPSFN\n', ':3: the catalog has no product COD0OPSFN. Did you mean "COD0OPSFIN"?'],
  ['centers:\n  A: { product: IGS-METADATA }\n', 'IGS-METADATA has no orbit file'],
  [
    `${MINIMAL}catalog:\n  archives:\n    cddis: { url: 'https://me:secret@localhost/' }\n`,
    ':6: catalog.archives.cddis.url: put credentials into',
  ],
  [
    `${MINIMAL}catalog:\n  archives:\n    cddis: { login: { origin: 'http://localhost' } }\n`,
    'a login needs an https address',
  ],
  [`${MINIMAL}catalog:\n  products:\n    X: { names: { orbit: ../x } }\n`, 'a file name has no folder in it'],
  [
    'centers:\n  A: { product: X }\ncatalog:\n  products:\n    X: { names: { orbit: x } }\n',
    ':5: catalog.products.X.mirrors: this key is required',
  ],
  ['centers:\n  A:\n    orbit: a{doy}\n', ':3: centers.A.orbit: the placeholders are'],
  ['centers:\n  ../A: { orbit: a }\n', 'a center has a name of up to 16'],
  [`${MINIMAL}exclude:\n  - G01\n  - gps\n`, ':6: exclude.1: name a satellite'],
  [`${MINIMAL}narrowlaneGateCycles: 0.6\n`, ':4: narrowlaneGateCycles: Too big'],
  [`${MINIMAL}codeCenter: a\n`, ':4: codeCenter: there is no center a. Did you mean "A"?'],
  [`${MINIMAL}orbitCenter: A\norbitFile: b\n`, 'both set'],
  [`${MINIMAL}  A:\n    orbit: b\n`, ':4: Map keys must be unique'],
  ['centers:\n  A:\n    orbit: {yyyy}.sp3\n', 'put quotes around'],
  ['centers: {}\n', 'name at least one center'],
  ['', 'a campaign is a mapping'],
])('%j is refused', async (text, message) => {
  await expect(read(text)).rejects.toMatchObject({ code: 'campaign', message: expect.stringContaining(message) });
});

const nested = (wrap) =>
  Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} ${wrap(`[*k${i}, *k${i}]`)}\n`).join('');

test.each([
  ['aliases within aliases', `k0: &k0 { a: 1 }\n${nested((list) => list)}`, '100000 values'],
  ['merges within merges', `k0: &k0 { a: 1 }\n${nested((list) => `{ <<: ${list} }`)}`, '100000 values'],
  ['an alias within its anchor', 'centers: &all { A: *all }\n', '100000 values'],
  ['too many bytes', MINIMAL + '#'.repeat(200_000), '200 kB'],
])('a campaign with %s is refused', async (_, text, what) => {
  await expect(read(text)).rejects.toMatchObject({ code: 'campaign', problem: expect.stringContaining(what) });
});

test('an anchor may be used for every center', async () => {
  const { settings } = await read('centers:\n  A: &a { orbit: a.sp3 }\n  B: { <<: *a, clock: b }\n');
  expect(settings.centers.B).toMatchObject({ orbit: 'a.sp3', clock: 'b' });
});

test('Latin-1 is refused in a path, but not in a comment', async () => {
  expect(await read(Buffer.from(`# é\n${MINIMAL}`, 'latin1'))).toEqual(await read(MINIMAL));
  await expect(read(Buffer.from(MINIMAL.replace('a.', 'é.'), 'latin1'))).rejects.toThrow(/:3: .* is not in UTF-8/);
});
