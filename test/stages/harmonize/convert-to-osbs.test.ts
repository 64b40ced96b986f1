// One simulated center, written in each form from its OSBs by that form's own definition, and read back.
import { describe, expect, test } from 'vitest';
import { readProduct, writeBiasSinex } from '../../../pipeline/index.js';
import { toRelative } from '../../../src/biases/relative.js';
import { biasPartsOf } from '../../../src/formats/contents.js';
import { Random } from '../../../src/simulation/random.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { column, judge, largest, median, osbOf } from '../../support/receiver.js';
import { DCB, IONEX } from '../../support/samples.js';
import {
  addToClock,
  centerIn,
  combined,
  DAY,
  findingsIn,
  PROVENANCE,
  satelliteIn,
  simulated,
} from '../../support/scenarios.js';

const C = 299792458;
const [F1, F2] = [1575.42e6, 1227.6e6];
const ALPHA = F1 ** 2 / (F1 ** 2 - F2 ** 2);
const day = () =>
  simulated({ centers: designCenters([5, 6, 8], [300]).map((design) => ({ ...design, strategy: 'code-clock' })) });
const { centers } = day();
const expected = combined(centers);
const SATELLITES = [...centers[0].clock.clockSeconds.keys()];

/** W in cycles and B in meters. */
function lanesOf(satellite) {
  const [c1, c2, l1, l2] = ['C1W', 'C2W', 'L1W', 'L2W'].map((signal) => osbOf(centers[0], satellite, signal));
  return {
    wide: F1 * l1 - F2 * l2 - ((F1 - F2) * (F1 * c1 + F2 * c2)) / (F1 + F2),
    phase: C * (ALPHA * l1 + (1 - ALPHA) * l2),
  };
}
const time = (seconds) => new Date(Date.UTC(2024, 0, 1, 0, 0, seconds)).toISOString().slice(0, 19);
const tableOf = (rowsOf) =>
  [
    'satellite,quantity,value,unit,start',
    ...SATELLITES.flatMap((satellite) =>
      rowsOf(satellite).map(([quantity, value, unit, seconds = 0]) =>
        [satellite, quantity, value, unit, time(seconds)].join(),
      ),
    ),
  ].join('\n');
const dsbs = () =>
  writeBiasSinex(
    {
      day: DAY,
      records: [],
      clockReferences: new Map(),
      others: toRelative(
        centers[0].biases[0].records.filter(({ signal }) => signal[0] === 'C'),
        new Map(),
      ).records,
    },
    PROVENANCE,
  );

function inForm(texts, change = () => 0, extra = () => ({})) {
  const [center] = day().centers;
  const more = extra(structuredClone(center.clock));
  addToClock(center, 'all', change);
  return { ...center, ...biasPartsOf(texts.map((text) => readProduct(Buffer.from(text)))), ...more };
}
const toPhaseClock = (_, satellite) => -lanesOf(satellite).phase / C;
/** From noon on, a decoupled clock has another datum: a fraction for all, and whole cycles for each. */
const reset = (seconds, satellite) =>
  seconds < 43_200
    ? { wide: 0, narrow: 0 }
    : { wide: new Random(satellite).integer(3), narrow: new Random(satellite, 1).integer(3) };

function wlpb() {
  const random = new Random(1);
  const lines = Array.from({ length: 12 }, (_, station) => {
    const [wide, phase] = [random.normal(1), random.normal(1)];
    return SATELLITES.filter((_, s) => (s + station) % 3 > 0).map((satellite, i) => {
      const [nWide, nNarrow, expected] = [random.integer(20), random.integer(20), lanesOf(satellite)];
      const blunder = i === station % 4 ? 0.45 : 0;
      const meters = expected.phase + phase + (C / (F1 + F2)) * (nNarrow + blunder + (F2 / (F1 - F2)) * nWide);
      return `GPS9${satellite.slice(1)} ST${station} WideCode_1W_2W 757339200 757349200 ${expected.wide + wide + nWide} 0.02 ${meters}\n`;
    });
  });
  return lines.flat().join('');
}

const FORMS = {
  'DSBs and ISBs of codes and phases': () =>
    inForm([
      writeBiasSinex(
        {
          day: DAY,
          records: [],
          clockReferences: new Map(),
          others: toRelative(centers[0].biases[0].records, new Map()).records,
        },
        PROVENANCE,
      ),
    ]),
  'widelane and ionosphere-free UPDs': () =>
    inForm([
      tableOf((s) => [
        ['UPD_WL', lanesOf(s).wide, 'cycles'],
        ['UPD_IF', -lanesOf(s).phase, 'm'],
      ]),
      dsbs(),
    ]),
  'phase clocks with their code biases': () =>
    inForm(
      [
        tableOf((s) => [
          ['W', (C * lanesOf(s).wide) / (F1 - F2), 'm'],
          ['b_IF', lanesOf(s).phase, 'm'],
        ]),
        dsbs(),
      ],
      toPhaseClock,
    ),
  'decoupled clocks': () =>
    inForm(
      [tableOf((s) => [...centers[0].clock.epochs].map((at) => ['A4', -lanesOf(s).wide, 'cycles', at])), dsbs()],
      toPhaseClock,
      (codeClock) => ({ codeClock }),
    ),
  'state-space biases': () =>
    inForm([
      tableOf((s) =>
        ['C1W', 'C2W', 'C1C', 'C2L', 'L1W', 'L2W'].map((signal) => [
          `SSR_${signal}`,
          ...(signal[0] === 'C'
            ? [-C * osbOf(centers[0], s, signal), 'm']
            : [-(signal === 'L1W' ? F1 : F2) * osbOf(centers[0], s, signal), 'cycles']),
        ]),
      ),
    ]),
  "JPL's arcs": () => inForm([wlpb(), dsbs()]),
};

function expectSame(result) {
  const limitPs = 0.1;
  const verdicts = judge(result, expected, 'G');
  expect([verdicts.size, centerIn(result, 'AC1').role]).toEqual([12, 'integer']);
  expect(largest(column(verdicts, 'widelaneCycles'))).toBeLessThan(limitPs / 2875);
  expect(largest(column(verdicts, 'errorsPs').flat())).toBeLessThan(limitPs);
  return verdicts;
}
const spreadPs = (seconds) => 1e12 * largest(seconds.map((value) => value - median(seconds)));
const dcbChanges = (result, other = 'C2W') =>
  SATELLITES.map(
    (s) => osbOf(result, s, 'C1W') - osbOf(result, s, other) - osbOf(expected, s, 'C1W') + osbOf(expected, s, other),
  );

test.each(Object.keys(FORMS))('%s give the same combination as OSBs, to 0.1 ps', (form) => {
  const result = combined([FORMS[form](), ...centers.slice(1)]);
  expect(spreadPs(column(expectSame(result), 'codeSeconds'))).toBeLessThan(0.1);
  for (const other of ['C2W', 'C1C']) expect(spreadPs(dcbChanges(result, other))).toBeLessThan(0.1);
});

test('integer clocks with widelanes alone give the same phase clocks', () => {
  expectSame(
    combined([inForm([tableOf((s) => [['W', lanesOf(s).wide, 'cycles']])], toPhaseClock), ...centers.slice(1)]),
  );
});

test('decoupled clocks with noisy code and a change of datum at noon are not averaged across it', () => {
  const table = tableOf((s) =>
    [...centers[0].clock.epochs].map((at) => [
      'A4',
      -lanesOf(s).wide - reset(at, s).wide - (at < 43_200 ? 0 : 0.47),
      'cycles',
      at,
    ]),
  );
  const change = (at, s) =>
    toPhaseClock(at, s) - (reset(at, s).narrow + (F2 / (F1 - F2)) * reset(at, s).wide) / (F1 + F2);
  const center = inForm(
    [table],
    change,
    (codeClock) => (
      addToClock({ clock: codeClock }, 'all', (at, s) => new Random(at, s).normal(0.3e-9)),
      { codeClock }
    ),
  );
  const result = combined([center, ...centers.slice(1)]);
  const verdicts = judge(result, expected, 'G');
  expect([verdicts.size, centerIn(result, 'AC1').role]).toEqual([12, 'integer']);
  // Its arcs end at noon, so single values at the edge of rejection may go the other way.
  expect(largest(column(verdicts, 'rmsPs'))).toBeLessThan(1);
  expect(largest(column(verdicts, 'widelaneCycles'))).toBeLessThan(0.001);
  expect(spreadPs(column(verdicts, 'codeSeconds'))).toBeLessThan(50);
});

describe('a center of biases alone', () => {
  const dcbOf = (satellite, other) => 1e9 * (osbOf(centers[0], satellite, 'C1W') - osbOf(centers[0], satellite, other));
  const asIonex = IONEX.replace(
    /^ {4}07[^]*STATION.*\n/m,
    SATELLITES.map(
      (s) => `${`   ${s}${dcbOf(s, 'C2W').toFixed(5).padStart(10)}     0.020`.padEnd(60)}PRN / BIAS / RMS\n`,
    ).join(''),
  );
  const asCode = (kind, other) =>
    DCB.replaceAll('P1-C1', kind).replace(
      /^G07[^]*/m,
      SATELLITES.map((s) => `${s}${dcbOf(s, other).toFixed(5).padStart(32)}       0.002\n`).join(''),
    );
  const alone = (...texts) => ({ name: 'AC1', ...biasPartsOf(texts.map((text) => readProduct(Buffer.from(text)))) });

  test.each([
    ['DSBs', [dsbs()], ['C2W', 'C1C']],
    ['an IONEX file', [asIonex], ['C2W']],
    ["CODE's two files", [asCode('P1-P2', 'C2W'), asCode('P1-C1', 'C1C')], ['C2W', 'C1C']],
    ['P1 − C1 alone', [asCode('P1-C1', 'C1C')], ['C1C']],
  ])('as %s has the same vote on the code biases as with OSBs', (_, texts, others) => {
    const result = combined([alone(...texts), ...centers.slice(1)]);
    expect(centerIn(result, 'AC1').role).toBe('biases-only');
    for (const other of others) expect(spreadPs(dcbChanges(result, other))).toBeLessThan(0.1);
    expect(spreadPs(dcbChanges(combined(centers.slice(1))))).toBeGreaterThan(5);
  });

  test('votes on the widelanes', () => {
    const result = combined([{ name: 'AC1', biases: centers[0].biases }, ...centers.slice(1)]);
    expect(largest(column(judge(result, expected, 'G'), 'widelaneCycles'))).toBeLessThan(1e-6);
    expect(centerIn(result, 'AC1').widelaneWeight).toBe(centerIn(expected, 'AC1').widelaneWeight);
  });

  test('an unknown signal and a chain without an anchor are named and left out', () => {
    const dsb = (signal, second) => ({
      type: 'DSB',
      satellite: 'G03',
      signal,
      second,
      start: 0,
      end: 86_400,
      valueSeconds: 1e-9,
    });
    const biases = [
      { day: DAY, records: [], clockReferences: new Map(), others: [dsb('C5I', 'C5X'), dsb('C1W', 'C7Q')] },
    ];
    const result = combined([{ name: 'X', biases }, ...centers]);
    expect(findingsIn(result, 'unknown-signal')).toMatchObject([
      { center: 'X', message: expect.stringContaining('G C7Q') },
    ]);
    expect(findingsIn(result, 'unanchored-codes')).toMatchObject([
      { center: 'X', message: expect.stringContaining('G03: the chain C5I C5X') },
    ]);
    expect(result.biases).toEqual(expected.biases);
  });
});

test("code biases from a second file do not disturb the first file's widelanes", () => {
  const [center] = day().centers;
  const ratio = (signal) => (F1 / (signal[1] === '1' ? F1 : F2)) ** 2;
  // Taking the DCB out as an ionospheric term leaves W and B as they are.
  const phases = center.biases[0].records
    .filter(({ signal }) => signal[0] === 'L')
    .map((record) => ({
      ...record,
      valueSeconds: record.valueSeconds + ratio(record.signal) * osbOf(center, record.satellite, 'C1W'),
    }));
  const result = combined([
    { ...center, biases: [readProduct(dsbs()).biases, { ...center.biases[0], records: phases }] },
    ...centers.slice(1),
  ]);
  expectSame(result);
  expect(spreadPs(dcbChanges(result))).toBeLessThan(0.1);
});

test("a satellite on the center's own list of unfixed ones is float there", () => {
  const result = combined([
    { ...centers[0], unfixable: [{ day: DAY, records: [{ satellite: 'G03', start: 0, end: 86_400 }] }] },
    centers[1],
  ]);
  expect(['G03', 'G04'].map((satellite) => satelliteIn(result, satellite).status)).toEqual(['unchecked', 'fixable']);
});
