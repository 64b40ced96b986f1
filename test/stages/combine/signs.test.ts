import { expect, test } from 'vitest';
import { parseOptions } from '../../../pipeline/campaign/method-options.js';
import { baseSeriesOf, steadyPhases } from '../../../src/biases/base-quantities.js';
import { FrequencyPair } from '../../../src/gnss/combinations.js';
import { combinePhaseClocks } from '../../../stages/combine/phase-clocks.js';
import { solvePhaseClocks } from '../../../stages/combine/solve-clocks.js';
import { combineWidelanes } from '../../../stages/combine/widelanes.js';
import { convertToOsbs } from '../../../stages/harmonize/convert-to-osbs.js';
import { DAY } from '../../support/scenarios.js';

const WHOLE_DAY = { start: 0, end: 86_400 };
const EPOCHS = Float64Array.from({ length: 97 }, (_, t) => 900 * t);
const ignore = () => undefined;

test('a CNES/CLS widelane of −1 cycle gives phase OSBs of −2.240299 and −3.689648 ns', () => {
  const lanes = [
    { day: DAY, clock: 'phase', records: [{ satellite: 'G01', lane: 'widelane', cycles: 1, ...WHOLE_DAY }] },
  ];
  const osbs = convertToOsbs([{ name: 'A', lanes }], { vehicles: new Map() }, { day: DAY }, ignore)[0]
    .osbs.bySatellite.get('G01')
    .slice(2);
  expect(osbs.map(({ signal, valueSeconds }) => [signal, 1e9 * valueSeconds])).toEqual([
    ['L1W', expect.closeTo(-2.240299, 6)],
    ['L2W', expect.closeTo(-3.689648, 6)],
  ]);
});

// B differs from A by one widelane and three narrowlane cycles. With the widelane's sign as Banville et al. (2020)
// print it, the narrowlane would come out as 4.0588, which passes the gate; so the integer itself is asserted.
test('the widelane sign test', () => {
  const contribution = (center, satellite, clock, [C1W, C2W, L1W, L2W]) => {
    const records = Object.entries({ C1W, C2W, L1W, L2W }).map(([signal, ns]) => ({
      satellite,
      signal,
      valueSeconds: 1e-9 * ns,
      ...WHOLE_DAY,
    }));
    const series = baseSeriesOf('G', records, EPOCHS);
    const [[codeSeconds], [phase]] = [series.codeSeconds, steadyPhases([series])];
    return {
      center,
      satellite,
      votes: true,
      breaks: [],
      codeClockSeconds: EPOCHS.map(() => 1e-9 * clock - codeSeconds),
      phase,
    };
  };
  const a = [0, 0, -0.40989, -0.67184];
  const others = ['G01', 'G02', 'G03', 'G04'].flatMap((satellite) =>
    ['A', 'B'].map((center) => contribution(center, satellite, 100, a)),
  );
  const pair = [contribution('A', 'G05', 100, a), contribution('B', 'G05', 100.05, [0.05, 0.05, 1.544364, 2.63655])];

  const group = { group: 'GPS', pair: FrequencyPair.of('G'), contributions: [...others, ...pair] };
  const setup = { ...parseOptions({}), centers: [], clockIntervalSeconds: 900, timeline: { epochs: EPOCHS } };
  const harmonized = {
    orbits: { orbit: { epochs: EPOCHS }, transverseErrorMeters: new Map() },
    attitudes: { known: new Set(), yawManeuvers: new Map() },
  };
  const clocks = solvePhaseClocks(group, harmonized, setup, {}, ignore);
  const widelanes = combineWidelanes(group, setup, {}, ignore);
  const { fits } = combinePhaseClocks({ ...group, clocks }, widelanes, harmonized, setup, {}, ignore);

  const doubleDifference = (of) => of(pair[1]) - of(pair[0]) - (of(others[1]) - of(others[0]));
  const narrowlane = (contribution) => fits.get(contribution).arcs[0].fix;
  expect(doubleDifference((contribution) => widelanes.fixes.get(contribution).cycles)).toBe(-1);
  expect(doubleDifference((contribution) => narrowlane(contribution).cycles)).toBe(-3);
  expect(doubleDifference((contribution) => widelanes.fixes.get(contribution).residual)).toBeCloseTo(0, 4);
  expect(doubleDifference((contribution) => narrowlane(contribution).residual)).toBeCloseTo(0, 4);
});
