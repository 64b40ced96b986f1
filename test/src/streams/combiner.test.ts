import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unpacked } from '../../../src/formats/text/unpack.js';
import { interpolateOrbit } from '../../../src/geometry/interpolation.js';
import { gpsSecondsOf, parseDay } from '../../../src/gnss/time.js';
import { getOrCreate, mapValues } from '../../../src/math/collections.js';
import { addConstant, differences } from '../../../src/math/series.js';
import { FAULT_KINDS } from '../../../src/simulation/faults.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { simulatedStates } from '../../../src/simulation/stream.js';
import { StreamCombiner } from '../../../src/streams/combine/combiner.js';
import { DATA, lacksData } from '../../support/machine.js';
import { hertzOf, judge, largest, present, rms, wrap } from '../../support/receiver.js';
import { addToClock, addToOsbs, combined, DAY, find } from '../../support/scenarios.js';
import {
  countsOf,
  longestWrong,
  OPTIONS,
  receiver,
  receiverErrors,
  shareInteger,
  streamCenters,
  streamed,
} from '../../support/streams.js';

/** The manual's detection time. */
const DETECTION_SECONDS = 120;
const day = (noise, scenario = {}) =>
  simulate(
    { seed: 1, groups: ['GPS'], satellitesPerGroup: 12, colored: true, centers: streamCenters(noise), ...scenario },
    DAY,
  );
const errorsOf = (simulation, design = { hours: 1 }, options = {}) =>
  receiverErrors(streamed(simulation, design, options).epochs, simulation);
const NAMES = Array.from({ length: 12 }, (_, i) => `G${String(i + 1).padStart(2, '0')}`);

test.each(['rtcm', 'igs'])(
  'every system and frequency fixes within ten minutes, and keeps its counter over a change of week and ephemeris, as %s',
  (format) => {
    const simulation = day([6, 8, 10], {
      groups: ['GPS', 'Galileo', 'BDS-3'],
      satellitesPerGroup: 6,
      allSignals: true,
    });
    const { epochs, notices } = streamed(
      simulation,
      { hours: 1.6, startsAt: gpsSecondsOf(parseDay('2024-007')) - 1200 },
      { format },
    );
    expect(notices).toEqual([]);
    expect(new Set(epochs.map(({ states }) => states.get('G01').broadcast.toe)).size).toBe(2);
    for (const [system, ...pair] of [
      'G L1W L2W',
      'G L1C L5Q',
      'E L1C L5Q',
      'E L1C L7Q',
      'E L1C L6C',
      'C L2I L6I',
      'C L2I L5P',
    ].map((text) => text.split(' '))) {
      const errors = receiverErrors(epochs, simulation, pair, system).slice(20);
      expect([...new Set(errors.map(({ size }) => size))], pair.join()).toEqual([6]);
      expect(new Set(errors.flatMap((epoch) => [...epoch.values()].map(({ key }) => key))).size).toBe(6);
      expect(
        largest(errors.flatMap((epoch) => [...epoch.values()].flatMap(({ wide, narrow }) => [wide, narrow]))),
        pair.join(),
      ).toBeLessThan(0.2);
    }
  },
);

describe.each([[[6, 8]], [[6, 8, 10]]])('of centers at %j ps', (noise) => {
  test.each(FAULT_KINDS)('%s leaves no satellite wrongly integer beyond the detection time', (kind) => {
    // The slow faults take half a day, so their streams are sparser.
    const interval = ['drift', 'tilt'].includes(kind) ? 60 : 30;
    const names = NAMES.slice(0, 8);
    const simulation = day(noise, {
      seed: noise.length,
      satellitesPerGroup: names.length,
      centers: streamCenters(noise, interval),
      faults: [{ kind, center: 'AC1', atSeconds: 43_200 }],
    });
    if (kind === 'time-jump') addToClock(simulation.centers[0], 'all', (seconds) => (seconds < 43_200 ? 0 : 25e-9));
    const [fromSeconds, hours] = {
      drift: [21_600, 12],
      tilt: [43_200, 12],
      gap: [41_400, 3],
      'orbit-aside': [36_000, 3],
    }[kind] ?? [41_400, 1];
    const errors = errorsOf(simulation, { hours, fromSeconds });
    expect(interval * longestWrong(errors)).toBeLessThanOrEqual(DETECTION_SECONDS);
    // A sound satellite loses nothing, and a third center saves a spoiled one.
    for (const satellite of noise.length > 2 ? names : names.filter((_, i) => i % 4 > 0))
      expect([satellite, countsOf(errors, satellite), shareInteger(errors.slice(10), satellite)]).toEqual([
        satellite,
        1,
        1,
      ]);
  });
});

test('after an hour the error is within a fifth of the daily combination', () => {
  for (const colored of [true, false]) {
    const simulation = day([6, 7, 8, 10, 15], { colored });
    const daily = [...judge(combined(simulation.centers), simulation.ideal, 'G').values()].flatMap(({ errorsPs }) =>
      errorsPs.slice(120, 300),
    );
    const ours = errorsOf(simulation, { hours: 2.5 })
      .slice(120)
      .flatMap((epoch) => [...epoch.values()].map(({ narrow }) => (1e12 * narrow) / 2803.02e6));
    expect(rms(ours) / rms(daily)).toBeLessThan(1.2);
  }
});

const addCycles = (state, first, second) => {
  for (const [signal, seconds] of state.osbSeconds)
    if (signal[0] === 'L')
      state.osbSeconds.set(signal, seconds + (signal[1] === '1' ? first : second) / hertzOf('G', signal));
};

test.each([
  ['joins', (seconds, states) => seconds < 1800 && states.clear()],
  ['leaves', (seconds, states) => seconds >= 1800 && states.clear()],
  ['jumps in time', (seconds, states) => states.forEach((state) => (state.clockSeconds += seconds < 1800 ? 0 : 25e-9))],
  ['is late now and then', (seconds, states) => seconds % 300 === 0 && states.clear()],
  [
    'resets',
    (seconds, states) => {
      for (const [name, state] of seconds < 1800 ? [] : states) {
        addCycles(state, Number(name[2]), -2);
        state.clockSeconds += 7e-9;
        state.counters = mapValues(state.counters, (counter) => counter + 1);
      }
    },
  ],
])('a center that %s causes no step, and no new counter', (_, change) => {
  const simulation = day([6, 8, 10]);
  for (const [name, [x]] of simulation.centers[0].orbit.positions) addConstant(x, name === 'G02' ? 0.06 : 0);
  const { epochs } = streamed(
    simulation,
    { hours: 1 },
    { change: (center, ...rest) => center === 'AC1' && change(...rest) },
  );
  const errors = receiverErrors(epochs, simulation).slice(10);
  expect(NAMES.map((name) => [countsOf(errors, name), shareInteger(errors, name)])).toEqual(NAMES.map(() => [1, 1]));
  // The centers' own white noise is 0.007 cycle.
  expect(
    largest(NAMES.flatMap((name) => [...differences(Float64Array.from(errors, (epoch) => epoch.get(name).narrow))])),
  ).toBeLessThan(0.045);
  const [trueX] = interpolateOrbit(
    simulation.ideal.orbit.epochs,
    simulation.ideal.orbit.positions.get('G02'),
    Float64Array.from(epochs, ({ seconds }) => seconds),
  );
  const stepsOf = (valueOf) =>
    largest(differences(Float64Array.from(epochs, ({ states }, t) => valueOf(states.get('G02'), t))).slice(10));
  expect(stepsOf(({ positions }, t) => positions[0][0] - trueX[t])).toBeLessThan(0.004);
  expect(
    stepsOf(({ clockSeconds }, t) => clockSeconds - simulation.ideal.clock.clockSeconds.get('G02')[t]),
  ).toBeLessThan(40e-12);
});

test.each([
  ['announces', 1],
  ['hides', 0],
])('where the only center %s a change of its cycles, our counter changes', (_, announced) => {
  const change = (_center, seconds, states) => {
    if (seconds < 1800) return;
    const state = states.get('G03');
    addCycles(state, 1, 1);
    state.counters = mapValues(state.counters, (counter) => counter + announced);
  };
  const errors = errorsOf(day([6]), { hours: 1 }, { change });
  expect([longestWrong(errors), countsOf(errors, 'G04'), errors.at(-1).has('G03'), countsOf(errors, 'G03')]).toEqual(
    announced ? [0, 1, true, 2] : [0, 1, false, 1],
  );
});

test('where two orbits lie a meter apart, the satellite is not integer', () => {
  const simulation = day([6, 8], { faults: [{ kind: 'orbit-aside', center: 'AC1', satellite: 'G05' }] });
  const errors = errorsOf(simulation, { hours: 0.3 });
  expect([shareInteger(errors, 'G05'), errors.at(-1).size]).toEqual([0, 11]);
});

test('a satellite is not integer before the centers have agreed for a minute on each lane', () => {
  const errors = errorsOf(day([6, 8]), { hours: 0.3 });
  expect(30 * errors.findIndex(({ size }) => size > 0)).toBe(180);
});

test('a center under two names does not outvote another', () => {
  const simulation = day([6, 8], { faults: [{ kind: 'wrong-bias', center: 'AC1', satellite: 'G05' }] });
  simulation.centers.push({ ...simulation.centers[0], name: 'AC3' });
  const { epochs, notices } = streamed(simulation, { hours: 0.3 });
  const errors = receiverErrors(epochs, simulation);
  expect([shareInteger(errors, 'G05'), errors.at(-1).size, notices]).toMatchObject([
    0,
    11,
    [{ reason: 'center-copy', center: 'AC3' }],
  ]);
});

test('the center that is left over from a dispute is not believed', () => {
  const simulation = day([6, 8], { faults: [{ kind: 'wrong-bias', center: 'AC1', satellite: 'G05' }] });
  const errors = errorsOf(
    simulation,
    { hours: 1 },
    { change: (center, seconds, states) => center === 'AC2' && seconds > 900 && states.clear() },
  );
  expect([shareInteger(errors, 'G05'), shareInteger(errors.slice(10), 'G06')]).toEqual([0, 1]);
});

test('phases that a center does not mark integer give no integers', () => {
  const { epochs } = streamed(
    day([6, 8]),
    { hours: 0.2 },
    { change: (_, __, states) => states.get('G05').counters.clear() },
  );
  expect(['G05', 'G06'].map((name) => epochs.at(-1).states.get(name).osbSeconds.has('L1W'))).toEqual([false, true]);
});

test.each([
  ['all its biases', /./, 'biases-unusable'],
  ['its phase biases', /^L/, 'center-not-integer'],
])('a center with the opposite sign on %s is noticed', (_, pattern, reason) => {
  const simulation = day([6, 8, 10]);
  addToOsbs(simulation.centers[2], ({ signal, valueSeconds }) => (pattern.test(signal) ? -2 * valueSeconds : 0));
  const { epochs, notices } = streamed(simulation, { hours: 0.3 });
  expect(new Set(notices.map((index) => `${index.reason} ${index.center}`))).toEqual(new Set([`${reason} AC3`]));
  const errors = receiverErrors(epochs, simulation);
  expect([longestWrong(errors), errors.at(-1).size]).toEqual([0, 12]);
});

test("a center's own yaw is taken out of its clocks", () => {
  const centers = streamCenters([6, 8]).map((design, i) => ({ ...design, models: i ? [] : ['slow-yaw'] }));
  const simulation = simulate({ seed: 1, groups: ['GPS'], satellitesPerGroup: 12, centers }, parseDay('2024-013'));
  const lostIn = (change) =>
    errorsOf(simulation, { hours: 7 }, { change })
      .slice(10)
      .filter(({ size }) => size < 12).length;
  expect([lostIn(), lostIn((_, __, states) => states.forEach((state) => delete state.yaw)) > 10]).toEqual([0, true]);
});

test.skipIf(lacksData)("CNES's real stream keeps its integers on three frequencies", () => {
  // The recording has no ephemerides. Any serve, for as long as the issue stays the same, since the corrections carry all that matters here.
  const { centers, truth } = simulate({ seed: 1, groups: ['GPS'], centers: streamCenters([6]) }, DAY + 1);
  const [{ time: start, states: standIns }] = simulatedStates(centers[0], truth, { hours: 0.01 });
  const issues = new Map();
  const named = (name, issue) =>
    getOrCreate(issues, name, () => issue) === issue ? standIns.get(name)?.broadcast : undefined;
  const take = receiver('CNE', start, [], { find: named, forgetBefore: () => undefined });
  take(start, unpacked(readFileSync(find(join(DATA, 'streams'), /^bds/)), ''));
  const combiner = new StreamCombiner({ ...OPTIONS, intervalSeconds: 5 }, () => undefined);
  let given, ours;
  for (let time = start + 80; time <= start + 600; time += 5)
    ours = combiner.step(time, [{ name: 'CNE', states: (given = take(time, Buffer.alloc(0))) }]);
  const names = [...ours.keys()].filter((name) => ours.get(name).counters.size > 0);
  expect(names).toEqual([...given.keys()].filter((name) => given.get(name).counters.size > 0));
  for (const signal of ['L1C', 'L2W', 'L5I']) {
    const phaseOf = (states, name) =>
      (states.get(name).clockSeconds - states.get(name).osbSeconds.get(signal)) * hertzOf(name, signal) +
      states.get(name).yaw.radians / (2 * Math.PI);
    const apart = present(names.map((name) => phaseOf(ours, name) - phaseOf(given, name)));
    expect([apart.length > 5, largest(apart.map((cycles) => wrap(cycles - apart[0]))) < 0.1], signal).toEqual([
      true,
      true,
    ]);
  }
});
