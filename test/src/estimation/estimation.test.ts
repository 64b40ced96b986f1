import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bridgeAbsences } from '../../../src/estimation/adjustment/bridge-absences.js';
import { clusterBeyondChance } from '../../../src/estimation/adjustment/chance.js';
import { fixConstants } from '../../../src/estimation/adjustment/datum-graph.js';
import { adjustConstants } from '../../../src/estimation/adjustment/robust-adjustment.js';
import { weighCenters } from '../../../src/estimation/adjustment/variance-components.js';
import { circularMedian, median, medianInPlace } from '../../../src/math/statistics.js';
import { Random } from '../../../src/simulation/random.js';
import { median as slowMedian, wrap } from '../../support/receiver.js';

const edge = (center, satelliteNode, value, coverage = 1) => ({
  center,
  centerNode: center,
  satelliteNode,
  value,
  coverage,
  votes: true,
  sigma: 0,
});

test('the median is that of sorting', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constant(NaN))), (values) =>
      Object.is(median(values), slowMedian(values)),
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['rising', (x) => x],
  ['constant', () => 1],
  ['two-valued', (x) => Number(x > 0.3)],
  ['V-shaped', (x) => Math.abs(x - 0.5)],
  ['periodic', (x) => Math.cos(4 * Math.PI * x)],
])('the median of a %s series takes a linear number of steps', (_, curve) => {
  const values = Array.from({ length: 2881 }, (_, i) => curve(i / 2880));
  let writes = 0;
  const counted = new Proxy([...values], { set: (...args) => ++writes > 0 && Reflect.set(args[0], args[1], args[2]) });
  expect(medianInPlace(counted, values.length)).toBe(slowMedian(values));
  expect(writes).toBeLessThan(20 * values.length);
});

test('the circular median looks across the half cycle', () => {
  expect(circularMedian([3.48, -0.49, 7.52, 0.1, 0.49])).toBeCloseTo(0.49, 12);
});

test('variance components are the three-cornered hat, also where two centers never meet', () => {
  const sigmas = { A: 5, B: 6, C: 10, D: 15 };
  const pairs = ['AB', 'AC', 'BC', 'BD', 'CD'].map(([a, b]) => ({
    centers: [a, b],
    satellite: 'G01',
    variance: sigmas[a] ** 2 + sigmas[b] ** 2,
  }));
  const weights = weighCenters(
    Object.keys(sigmas).map((center) => ({ center, votes: true })),
    pairs,
    { minSigma: 0.1, limit: { maxWeight: 1, strictMaxWeight: true } },
  );
  for (const [center, sigma] of Object.entries(sigmas)) expect(weights.get(center).sigma).toBeCloseTo(sigma, 1);
});

test('no share is over the cap, unless there are too few centers to keep to it', () => {
  fc.assert(
    fc.property(
      fc.array(fc.double({ min: 1, max: 100, noNaN: true }), { minLength: 2, maxLength: 7 }),
      fc.double({ min: 0.1, max: 1, noNaN: true }),
      (sigmas, maxWeight) => {
        const centers = sigmas.map((_, i) => ({ center: `${i}`, votes: true }));
        const pairs = sigmas.flatMap((a, i) =>
          sigmas.slice(0, i).map((b, j) => ({ centers: [`${i}`, `${j}`], satellite: 'G01', variance: a * a + b * b })),
        );
        const shares = Array.from(
          weighCenters(centers, pairs, { minSigma: 0.1, limit: { maxWeight, strictMaxWeight: true } }).values(),
          ({ share }) => share,
        );
        expect(Math.max(...shares)).toBeLessThan(Math.max(maxWeight, 1 / sigmas.length) + 1e-9);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("each center's datum is taken out, and its outlier has no weight", () => {
  const truth = [1.5, -2, 0.25, 4, -3.5, 2];
  const edges = [-6.9766, 0, 5.2].flatMap((datum, c) =>
    truth.map((value, s) => edge(`${c}`, `${s}`, value + datum + (c === 0 && s === 2 ? 9 : 0))),
  );
  const { constants, outliers } = adjustConstants(edges, {
    minSigma: 0.01,
    limit: { maxWeight: 0.5, strictMaxWeight: true },
  });
  expect(Array.from(constants.values(), ({ value }) => value)).toEqual(truth.map((value) => expect.closeTo(value, 9)));
  expect([...outliers]).toEqual([edges[2]]);
});

test('another spanning tree changes the constants by whole cycles and a common offset only', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const truth = Array.from({ length: 15 }, () => random.normal(3));
      const edges = [0, 1, 2, 3].flatMap((c) =>
        truth.map((value, s) =>
          edge(`${c}`, `${s}`, value + 0.37 * c + random.integer(9) + random.normal(0.02) + (s === c ? 0.45 : 0)),
        ),
      );
      // The longest edges make the tree, so the slightest change of length chooses another.
      const [first, second] = [1, 2].map(() =>
        fixConstants(
          edges.map((edge) => ({ ...edge, coverage: 1 - 1e-9 * random.uniform() })),
          { gate: 0.15, minSigma: 0.1, limit: { maxWeight: 0.25, strictMaxWeight: true } },
        ),
      );
      const treeOf = (solution) => Array.from(solution.edges.values(), ({ datum }) => datum);
      expect(treeOf(first)).not.toEqual(treeOf(second));
      for (const fix of first.edges.values())
        if (fix.datum) expect(fix).toMatchObject({ status: 'fixed', cycles: expect.closeTo(0) });
      const change = (s) => first.nodes.get(`${s}`).value - second.nodes.get(`${s}`).value;
      const error = (s) => first.nodes.get(`${s}`).value - truth[s];
      for (const s of truth.keys()) {
        expect(wrap(change(s) - change(0))).toBeCloseTo(0, 6);
        expect(Math.abs(wrap(error(s) - error(0)))).toBeLessThan(0.07);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each([10, 24, 32])('of %d fractions, random ones seldom count as a cluster and real ones always do', (count) => {
  const random = new Random(count);
  const share = (draw) =>
    Array.from({ length: 4000 }, () => clusterBeyondChance(Array.from({ length: count }, draw), 0.15)).filter(Boolean)
      .length / 4000;
  expect(share(() => random.uniform())).toBeLessThan(0.01);
  expect(share((_, i) => (i % 5 === 0 ? random.uniform() : 0.49 + random.normal(0.02)))).toBe(1);
});

test('where a center is absent, a residual of exactly zero is interpolated like any other', () => {
  const combined = new Float64Array(3);
  const members = [
    { residuals: Float64Array.of(0, 5, 4), weight: 1 },
    { residuals: Float64Array.of(0, NaN, -4), weight: 1 },
  ];
  bridgeAbsences(combined, members, 30);
  expect([...combined]).toEqual([0, 3, 0]);
});
