// What the first release stored and printed, as scripts/store-release.js wrote it down.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from '../../pipeline/index.js';
import { keyPaths, lostKeys } from '../support/keys.js';
import { hashes, phasecomb, ROOT } from '../support/machine.js';
import { column, largest, midnightJumps } from '../support/receiver.js';
import { find, productIn, scratch } from '../support/scenarios.js';

const FIXTURE = `${ROOT}test/fixtures/release-1`;
const json = (file) => JSON.parse(readFileSync(file, 'utf8'));
const released = json(`${FIXTURE}/interface.json`);

function restored() {
  const cwd = scratch();
  cpSync(FIXTURE, cwd, { recursive: true });
  const printed = (line) => {
    const { status, stdout, stderr } = phasecomb([...line.split(' '), '--json'], { cwd });
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { cwd, printed };
}

const STORED = '--config campaign.yaml --offline';
const productHashes = (folder) =>
  Object.entries(hashes(folder)).filter(([name]) => /(SP3|CLK|BIA)\.gz$/.test(name) && !name.startsWith('.'));

test('its cache opens whole', () => {
  const { results } = restored().printed(`fetch ${STORED} --from 2024-001 --to 2024-003`);
  expect(results.map(({ status }) => status)).toEqual(Array(6).fill('cached'));
});

test('a new day continues its chain across midnight, and its products keep their bytes', () => {
  const { cwd, printed } = restored();
  const out = join(cwd, 'products');
  const earlier = productHashes(out);
  expect(earlier).toHaveLength(6);
  printed(`run ${STORED} --day 2024-003 --out products --no-report`);

  const [before, after] = ['2024-002', '2024-003'].map((day) => productIn(join(out, day)));
  const jumps = midnightJumps(before, after, 'J');
  expect(new Set(after.biases.discontinuities.map(({ satellite }) => satellite)).size).toBe(4);
  expect(jumps.size).toBe(4);
  expect(largest([...column(jumps, 'wide'), ...column(jumps, 'narrow')])).toBeLessThan(0.06);
  expect(productHashes(out)).toEqual(expect.arrayContaining(earlier));
});

test('its exports remain', () => {
  expect(Object.keys(api)).toEqual(expect.arrayContaining(released.exports));
});

test.each(Object.entries(released.flags))('the flags of %s remain', (command, flags) => {
  expect(phasecomb([command, '--help']).stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(flags));
});

test('its campaign keys remain', () => {
  const namesIn = (file) =>
    new Set(
      keyPaths(json(file))
        .filter((path) => /\.properties\.\w+$/.test(path))
        .map((path) => path.replaceAll('.anyOf[]', '')),
    );
  const kept = namesIn(`${ROOT}config/campaign.schema.json`);
  const names = [...namesIn(`${FIXTURE}/campaign.schema.json`)];
  expect(names.length).toBeGreaterThan(60);
  expect(names.filter((name) => !kept.has(name))).toEqual([]);
});

test.each(
  Object.entries({
    simulate: 'simulate --out simulated --groups QZSS --noise 5,6 --interval 300',
    fetch: `fetch ${STORED} --day 2024-001`,
    run: `run ${STORED} --from 2024-001 --to 2024-002 --out fresh --no-report`,
    combine: `combine ${STORED} --day 2024-001 --out fresh --no-report`,
    compare: `compare ${STORED} --day 2024-001`,
    inspect: 'inspect cache/AC1/2024-001/AC10SIMFIN_20240010000_01D_01D_OSB.BIA.gz',
  }),
)('the keys that %s prints remain', (command, line) => {
  expect(lostKeys(released.json[command], restored().printed(line))).toEqual([]);
});

test('the keys of its summaries remain', () => {
  const { cwd, printed } = restored();
  printed(`run ${STORED} --from 2024-001 --to 2024-002 --out fresh --no-report`);
  for (const folder of ['2024-002', '2024-001_2024-002']) {
    const [stored, fresh] = ['products', 'fresh'].map((out) => json(find(join(cwd, out, folder), /(SUM|PER)\.json$/)));
    expect(lostKeys(stored, fresh)).toEqual([]);
  }
});
