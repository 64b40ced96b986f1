// What each release stored and printed, as scripts/store-release.js wrote it down.
import { cpSync, existsSync, linkSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as api from '../../pipeline/index.js';
import { keyPaths, lostKeys } from '../support/keys.js';
import { hashes, phasecomb, ROOT } from '../support/machine.js';
import { claimsBetween, failedChecksums, productHashes } from '../support/published.js';
import { find, scratch } from '../support/scenarios.js';

const json = (file) => JSON.parse(readFileSync(file, 'utf8'));
const fixtureOf = (release) => `${ROOT}test/fixtures/release-${release}`;
const STORED = '--config campaign.yaml --offline';

function restored(fixture) {
  const cwd = scratch();
  cpSync(fixture, cwd, { recursive: true });
  const printed = (line) => {
    const { status, stdout, stderr } = phasecomb([...line.split(' '), '--json'], { cwd });
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { cwd, printed };
}

describe.each([1, 2, 3])('release %i', (release) => {
  const FIXTURE = fixtureOf(release);
  const released = json(`${FIXTURE}/interface.json`);

  test('its cache opens whole', () => {
    const { results } = restored(FIXTURE).printed(`fetch ${STORED} --from 2024-001 --to 2024-003`);
    expect(results.map(({ status }) => status)).toEqual(Array(6).fill('cached'));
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
      freeze: 'freeze --config campaign.yaml --day 2024-002 --out products',
      status: 'status --config campaign.yaml --out products',
      prune: 'prune --config campaign.yaml --out products --older-than 0 --dry-run',
      study: `compare ${STORED} --from 2024-001 --to 2024-003`,
      stream: 'stream --config recordings/campaign.yaml --out fresh',
      explain: 'explain --out products --day 2024-001 J01',
      monitor: 'monitor --out products',
      plan: `run ${STORED} --from 2024-001 --to 2024-003 --out products --dry-run`,
    }).filter(([command]) => released.json[command]),
  )('the keys that %s prints remain', (command, line) => {
    expect(lostKeys(released.json[command], restored(FIXTURE).printed(line))).toEqual([]);
  });

  test('the keys of its summaries remain', () => {
    const { cwd, printed } = restored(FIXTURE);
    printed(`run ${STORED} --from 2024-001 --to 2024-002 --out fresh --no-report`);
    for (const folder of ['2024-002', '2024-001_2024-002']) {
      const [stored, fresh] = ['products', 'fresh'].map((out) =>
        json(find(join(cwd, out, folder), /(SUM|PER)\.json$/)),
      );
      expect(lostKeys(stored, fresh)).toEqual([]);
    }
  });
});

test('release 1: its folder is taken over with no byte of a product changed, and a new day continues its chain', () => {
  const { cwd, printed } = restored(fixtureOf(1));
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

describe.each([2, 3])('release %i', (release) => {
  test('its folder stays as it is, with its revisions and its frozen day, and a new day continues its chain', () => {
    const { cwd, printed } = restored(fixtureOf(release));
    const out = join(cwd, 'products');
    const published = () => ['2024-001', '2024-002', 'revisions'].map((name) => hashes(join(out, name)));
    const earlier = published();
    const { days } = printed(`run ${STORED} --from 2024-001 --to 2024-003 --out products`);

    expect(days.map(({ status, revision }) => [status, revision])).toEqual([
      ['frozen', 2],
      ['unchanged', 2],
      ['combined', 1],
    ]);
    expect(published()).toEqual(earlier);
    expect(existsSync(join(out, '.phasecomb/CMB0OPSFIN-2024-003'))).toBe(false);
    expect(claimsBetween(join(out, '2024-002'), join(out, '2024-003'), 'J')).toEqual({
      claimed: ['J01', 'J02', 'J03', 'J04'],
      untrue: [],
    });
  });

  test('its stream goes on from its counters', () => {
    const { cwd, printed } = restored(fixtureOf(release));
    const state = () => json(join(cwd, 'stream/.phasecomb-CMB0OPSRTS/state'));
    const before = state();
    printed('stream --config recordings/campaign.yaml --out stream');
    expect(Object.keys(before.counters).length).toBeGreaterThan(50);
    expect(state()).toMatchObject({
      iodSsr: before.iodSsr + 1,
      counters: Object.fromEntries(Object.entries(before.counters).map(([key, count]) => [key, (count + 1) % 16])),
    });
  });

  test('the keys that validate prints remain', () => {
    const { printed } = restored(fixtureOf(release));
    printed('simulate --out net --groups GPS --noise 5,6 --interval 300 --stations 1');
    const { validate } = json(`${fixtureOf(release)}/interface.json`).json;
    expect(lostKeys(validate, printed('validate net --day 2024-001'))).toEqual([]);
  });
});
