// What the first release stored and printed, as scripts/store-release.js wrote it down.
import { cpSync, linkSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from '../../pipeline/index.js';
import { keyPaths, lostKeys } from '../support/keys.js';
import { phasecomb, ROOT } from '../support/machine.js';
import { claimsBetween, failedChecksums, productHashes } from '../support/published.js';
import { find, scratch } from '../support/scenarios.js';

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
test('its cache opens whole', () => {
  const { results } = restored().printed(`fetch ${STORED} --from 2024-001 --to 2024-003`);
  expect(results.map(({ status }) => status)).toEqual(Array(6).fill('cached'));
});

test('its folder is taken over with no byte of a product changed, and a new day continues its chain', () => {
  const { cwd, printed } = restored();
  const out = join(cwd, 'products');
  const earlier = productHashes(out);
  const clock = find(join(out, '2024-002'), /CLK/);
  rmSync(join(out, '.phasecomb/CMB0OPSFIN-2024-002/clock'));
  linkSync(clock, join(out, '.phasecomb/CMB0OPSFIN-2024-002/clock'));
  const { days } = printed(`run ${STORED} --from 2024-001 --to 2024-003 --out products --no-report`);

  expect(days.map(({ status }) => status)).toEqual(['unchanged', 'unchanged', 'combined']);
  expect([Object.keys(earlier).length, productHashes(out), statSync(clock).nlink]).toMatchObject([6, earlier, 1]);
  expect(failedChecksums(join(out, '2024-001'))).toEqual([]);
  expect(claimsBetween(join(out, '2024-002'), join(out, '2024-003'), 'J')).toEqual({
    claimed: ['J01', 'J02', 'J03', 'J04'],
    untrue: [],
  });
  expect(printed('status --config campaign.yaml --out products').days).toMatchObject(
    [0, 4, 4].map((continuous) => ({ state: 'published', continuous })),
  );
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
