import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { combineDay, readCampaign } from '../../../pipeline/index.js';
import { Random } from '../../../src/simulation/random.js';
import { keepCodeDatum } from '../../../stages/deliver/code-datum.js';
import { simulatedDays } from '../../support/campaigns.js';
import { claimsBetween, productHashes } from '../../support/published.js';
import { largest, mean, median, osbOf, pairResiduals, present } from '../../support/receiver.js';
import { combined, DAY, find, productIn, scratch, simulated } from '../../support/scenarios.js';

const PAIRS = [
  ['G', 'C1W', 'C2W'],
  ['G', 'C1W', 'C5Q'],
  ['E', 'C1C', 'C5Q'],
  ['E', 'C1C', 'C6C'],
  ['E', 'C1C', 'C7Q'],
];
const namesIn = ({ clock }, system) => [...clock.clockSeconds.keys()].filter((name) => name[0] === system);
const dcbNs = (product, name, a, b) => 1e9 * (osbOf(product, name, a) - osbOf(product, name, b));
const meanNs = (product, [system, a, b]) => mean(namesIn(product, system).map((name) => dcbNs(product, name, a, b)));
/** For each pair, how far the satellites that both days have moved together. */
const movesNs = (before, after) =>
  PAIRS.map(([system, a, b]) =>
    mean(namesIn(after, system).map((name) => dcbNs(after, name, a, b) - dcbNs(before, name, a, b))),
  );

test('a lone day has a zero mean on every pair, and the clocks of the other datum', () => {
  const { centers } = simulated({ allSignals: true, groups: ['GPS', 'Galileo'], satellitesPerGroup: 6 });
  const [zero, released] = [{}, { codeBiasDatum: 'centers' }].map((options) => combined(centers, options));
  for (const pair of PAIRS) expect(meanNs(zero, pair), pair.join()).toBeCloseTo(0, 6);
  expect(largest(PAIRS.map((pair) => meanNs(released, pair)))).toBeGreaterThan(0.5);
  expect(zero.clock).toEqual(released.clock);
});

test('BDS-2 and BDS-3 have one zero mean, and stay as far apart as the centers have them', () => {
  const { centers } = simulated({ groups: ['BDS-2', 'BDS-3'], satellitesPerGroup: 5 });
  const [zero, released] = [{}, { codeBiasDatum: 'centers' }].map((options) => combined(centers, options));
  const offset = meanNs(released, ['C', 'C2I', 'C6I']);
  expect(namesIn(zero, 'C')).toHaveLength(10);
  for (const name of namesIn(zero, 'C'))
    expect(dcbNs(zero, name, 'C2I', 'C6I')).toBeCloseTo(dcbNs(released, name, 'C2I', 'C6I') - offset, 6);
});

describe('published days', () => {
  let days;
  beforeAll(async () => (days = await simulatedDays(4, { allSignals: true, satellitesPerGroup: 8 })));
  const publish = async (out, day, keys) => {
    const result = await combineDay(await readCampaign(days.campaign(keys)), DAY + day, out, {
      report: false,
      replace: true,
    });
    return { ...result, ...productIn(result.folder) };
  };
  const [COMES, GOES] = [{ exclude: ['G03', 'E03'] }, { exclude: ['G05', 'E05'] }];

  test.each(['code', 'phase'])('a satellite that comes or goes moves no other, in the %s datum', async (datum) => {
    const out = scratch();
    const products = [];
    for (const [day, keys] of [COMES, {}, GOES].entries()) {
      products.push(await publish(out, day, { ...keys, datum }));
      rmSync(join(out, '.phasecomb'), { recursive: true, force: true });
    }
    for (const pair of PAIRS) expect(meanNs(products[0], pair)).toBeCloseTo(0, 4);
    for (const day of [1, 2]) {
      const [before, after] = [products[day - 1], products[day]];
      expect(present(movesNs(before, after))).toHaveLength(PAIRS.length);
      expect(largest(movesNs(before, after))).toBeLessThan(0.002);
      expect(largest(PAIRS.map((pair) => meanNs(after, pair)))).toBeGreaterThan(0.2);
      const truth = productIn(join(days.folder, `2024-00${day + 1}`), 'TRU');
      for (const [system, a, b] of PAIRS) {
        const { wide, narrow } = pairResiduals(
          after,
          truth,
          namesIn(after, system),
          [a, b].map((code) => `L${code.slice(1)}`),
        );
        expect(wide).toBeLessThan(0.06);
        expect(narrow).toBeLessThan(0.12);
      }
      for (const system of 'GE') {
        const { claimed, untrue } = claimsBetween(before.folder, after.folder, system);
        expect([claimed.length, untrue]).toEqual([7, []]);
      }
      // The day boundary block is of the biases as they are written.
      const jumpNs = (signal) =>
        1e9 * after.biases.discontinuities.find((row) => row.satellite === 'G01' && row.signal === signal).valueSeconds;
      expect(jumpNs('C1W') - jumpNs('C2W')).toBeCloseTo(
        dcbNs(after, 'G01', 'C1W', 'C2W') - dcbNs(before, 'G01', 'C1W', 'C2W'),
        4,
      );
    }
    expect(products[2].summary).toMatchObject({ codeBiasDatum: 'satellites', codeBiasDatumFrom: '2024-002' });
    expect(readFileSync(find(products[2].folder, /BIA$/), 'latin1')).toContain('DCB datum: zero mean');
  });

  test('the datum holds through a revision, a gap, a lost manifest, and for an earlier day that comes later', async () => {
    const out = scratch();
    const first = await publish(out, 1, COMES);
    const revised = await publish(out, 1, {});
    rmSync(find(revised.folder, /manifest$/));
    const later = [await publish(out, 3, GOES), await publish(out, 0, GOES)];
    expect(largest(movesNs(first, revised))).toBeLessThan(0.002);
    for (const day of later) expect(largest(movesNs(revised, day))).toBeLessThan(0.002);
    const hashes = productHashes(later[0].folder);
    expect(productHashes((await publish(out, 3, GOES)).folder)).toEqual(hashes);
  });

  test("a day in the centers' datum neither takes a datum nor gives one", async () => {
    const out = scratch();
    await publish(out, 0, COMES);
    const released = await publish(out, 1, { codeBiasDatum: 'centers' });
    const alone = await publish(scratch(), 1, { codeBiasDatum: 'centers' });
    expect(largest(movesNs(alone, released))).toBeLessThan(1e-5);
    const after = await publish(out, 2, {});
    for (const pair of PAIRS) expect(meanNs(after, pair)).toBeCloseTo(0, 4);
  });
});

describe('the vehicles that keep the datum', () => {
  /** From rows of PRN, SVN and DCB to the table that is remembered. */
  const keep = (rows, known = {}, report = () => undefined) => {
    const satellites = Object.fromEntries(
      rows.map(([name, svn, dcb]) => [
        name,
        { svn, noDcb: dcb === undefined, nanoseconds: { C1W: 0, C2W: -(dcb ?? 0) } },
      ]),
    );
    const day = {
      combined: { opening: {}, closing: {} },
      codeBiases: { GPS: { reference: ['C1W', 'C2W'], satellites } },
    };
    const { boundaries, shift } = keepCodeDatum(day, known, report);
    return { table: boundaries.codeBiases, shift };
  };
  const dcbIn = ({ table }, name) => -table.GPS.satellites[name].nanoseconds.C2W;
  const rows = (offset) => [1, 2, 3, 4, 5].map((k) => [`G0${k}`, `G06${k}`, k - 3 + offset]);
  const known = keep(rows(0)).table;

  test('one whose DCB jumps keeps its jump, and is named', () => {
    const findings = [];
    const day = keep(rows(2).with(4, ['G05', 'G065', 7]), known, (finding) => findings.push(finding));
    expect([dcbIn(day, 'G01'), dcbIn(day, 'G05')]).toEqual([-2, 5]);
    expect(findings).toMatchObject([{ reason: 'code-bias-jump', satellite: 'G05' }]);
  });

  test('a vehicle counts under a new PRN, and a new one under an old PRN does not', () => {
    expect(
      dcbIn(
        keep(
          [
            ['G09', 'G061', 1],
            ['G02', 'G080', 2.3],
          ],
          known,
        ),
        'G09',
      ),
    ).toBe(-2);
  });

  test('one without a DCB is not given one, and counts again when it has one', () => {
    const day = keep(rows(2).with(0, ['G01', 'G061', undefined]), known);
    expect(day.shift('G01', 'C2W')).toBe(0);
    expect(dcbIn(keep([['G01', 'G061', 9]], day.table), 'G01')).toBe(-2);
  });

  test('the datum outlasts a day without the system', () => {
    expect(dcbIn(keep(rows(2), keep([], known).table), 'G01')).toBe(-2);
  });

  test('it stays within 0.1 ns over a year of noise, outliers and absences', () => {
    const random = new Random(1, 'year');
    const truth = Array.from({ length: 30 }, (_, k) => [`G${k + 1}`, `G${k + 100}`, random.normal(4)]);
    let day = keep(truth);
    const errors = Array.from({ length: 365 }, () => {
      const offset = random.normal(2);
      const given = truth.filter(() => random.normal(1) < 1.65);
      day = keep(
        given.map(([name, svn, dcb]) => [name, svn, dcb + offset + random.normal(random.normal(1) > 2.3 ? 5 : 0.05)]),
        day.table,
      );
      return median(given.map(([name, , dcb]) => dcbIn(day, name) - dcb));
    });
    expect(largest(errors)).toBeLessThan(0.1);
  });
});
