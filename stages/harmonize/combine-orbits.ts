import { PhasecombError } from '../../src/errors.js';
import { findCopies } from '../../src/estimation/adjustment/copies.js';
import {
  meanOrbits,
  scatterOfMean,
  weightOf,
  type OrbitMember,
  type OrbitSeries,
} from '../../src/estimation/orbits/mean.js';
import { orbitSpikes } from '../../src/estimation/orbits/spikes.js';
import { interpolateOrbit } from '../../src/geometry/interpolation.js';
import { transverseErrors, meanSquareDifference } from '../../src/geometry/orbit-difference.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { dayGrid, formatDay, formatTimeOfDay, type Day } from '../../src/gnss/time.js';
import { getOrCreate, groupBy, mostCommon, sortedUnique, sumBy } from '../../src/math/collections.js';
import { anyPresent, countPresent, matchEpochs, pick, subtract, type Series } from '../../src/math/series.js';
import { median } from '../../src/math/statistics.js';
import { positionsFrom, type OrbitProduct, type Positions } from '../../src/products/orbit.js';
import { epochsFrom, flagsFrom } from '../../src/products/timeline.js';
import { plural, type Report } from '../../src/results/findings.js';
import type { CombinedOrbits, Constellation, OrbitFit } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

const COARSEST_GRID_SECONDS = 300;
/** No center can have this name. */
const OUTSIDE = '(reference)';
/** No two independent orbits agree so well in one coordinate; the best do to 5 mm. */
const COPY_METERS = 0.0015;
/** In sigmas of the centers, when even the best of them is this far from the others. */
const DOUBTFUL_SIGMAS = 10;
/** Geostationary orbits differ by meters. Beyond this, the centers cannot mean the same trajectory. */
const MAX_SIGMA_METERS = 20;

/** Combines the orbits, and finds each center's radial difference from the result. */
export function combineOrbits(constellation: Constellation, setup: Setup, report: Report): CombinedOrbits {
  const { day, centers } = setup;
  const intervalSeconds = Math.min(setup.orbitIntervalSeconds, COARSEST_GRID_SECONDS);
  const reference = setup.referenceOrbit ?? setup.orbitCenter ?? setup.clockCenter;
  const epochs = dayGrid(intervalSeconds);
  const sources = centers.flatMap(({ name, role, orbit }) =>
    orbit ? [{ center: name, orbit, votes: reference === undefined ? role !== 'comparison' : name === reference }] : [],
  );
  if (typeof reference === 'object') sources.push({ center: OUTSIDE, orbit: reference, votes: true });
  const series = countedOnce(
    sources.flatMap((source) => seriesOf(source, constellation, day, epochs)),
    report,
  );
  for (const orbits of groupBy(series, ({ satellite }) => satellite).values()) dropSpikes(orbits, epochs, report);
  // Once the centers are rotated into one frame, how well a center's orbits fit says nothing more of its frame.
  const equalFrames =
    setup.frames !== undefined || centers.some(({ rotationMicroarcseconds }) => rotationMicroarcseconds);
  const { satellites, helmerts, weights } = meanOrbits(series, intervalSeconds, { limit: setup, equalFrames });

  const frame = mostCommon(sources.filter(({ votes }) => votes).map((source) => source.orbit.frame)) ?? '';
  const accuracyMeters = new Map<Satellite, number>();
  const maneuvers = new Map<Satellite, number[]>();
  const sigmaMeters = new Map<Satellite, Positions>();
  const ofAntenna = sources.some((source) => source.orbit.ofAntenna) || undefined;
  const orbit: OrbitProduct = {
    day,
    epochs,
    frame,
    ofAntenna,
    positions: new Map(),
    accuracyMeters,
    sigmaMeters,
    maneuvers,
  };
  const radialMeters = new Map<string, Map<Satellite, Series>>();
  const transverseErrorMeters = new Map<Satellite, Series>();
  const fits: OrbitFit[] = [];

  for (const satellite of sortedUnique(satellites.keys())) {
    const { positions: mean, members = [] } = satellites.get(satellite) ?? {};
    if (!mean || !isUsable(satellite, members, report)) continue;
    const flagged = sources.flatMap(({ center, orbit: orbit, votes }) =>
      flagsFrom(day, orbit, orbit.maneuvers?.get(satellite)).flatMap((seconds) => {
        report({ reason: 'maneuver', center, satellite, message: `maneuver flagged at ${formatTimeOfDay(seconds)}` });
        return votes ? [seconds] : [];
      }),
    );
    // Rounding comes before the radial differences, so that the clocks fit the orbit that users will read.
    const filled = interpolateOrbit(epochs, mean, epochs, flagged);
    const positions = positionsFrom((axis) => toMillimeters(filled[axis]));
    orbit.positions.set(satellite, positions);
    maneuvers.set(satellite, flagged);
    if (members.filter((member) => weightOf(member) > 0).length > 1) {
      accuracyMeters.set(satellite, sumBy(members, weightOf) ** -0.5);
      sigmaMeters.set(satellite, scatterOfMean(mean, members));
    }

    // Beside an orbit that is taken as it is, the centers' own are still evidence.
    const measured = members.filter(
      ({ center, votes }) =>
        votes || (reference && centers.some(({ name, role }) => name === center && role !== 'comparison')),
    );
    transverseErrorMeters.set(
      satellite,
      transverseErrors(
        positions,
        measured.map(({ aligned }) => aligned),
      ),
    );
    const radii = radiiOf(...positions);
    for (const member of members.filter(({ center }) => center !== OUTSIDE)) {
      const { center, aligned, outlier } = member;
      const rmsMeters = Math.sqrt(meanSquareDifference(aligned, positions));
      fits.push({ center, satellite, rmsMeters });
      getOrCreate(radialMeters, center, () => new Map()).set(satellite, subtract(radiiOf(...member.positions), radii));
      if (outlier && member.votes)
        report({
          reason: 'orbit-outlier',
          center,
          satellite,
          message: `orbit has no weight: it is ${rmsMeters.toFixed(3)} m RMS off`,
        });
    }
  }
  // Biases can be compared without any orbit.
  if (orbit.positions.size === 0 && sources.length > 0)
    throw new PhasecombError('too-few-centers', `no satellite is left for ${formatDay(day)}`, {
      hint: 'Check the exclusions.',
    });
  helmerts.delete(OUTSIDE);
  return { orbit, radialMeters, transverseErrorMeters, helmerts, weights, fits };
}

/** A center's own positions where they lie on the grid; interpolated ones only if none does. */
function seriesOf(
  { center, orbit, votes }: { center: string; orbit: OrbitProduct; votes: boolean },
  { groups, admitted }: Constellation,
  day: Day,
  grid: Float64Array,
): OrbitSeries<Group>[] {
  const epochs = epochsFrom(day, orbit);
  const indices = matchEpochs(epochs, grid);
  const onGrid = indices.some((index) => index >= 0);
  const isGrid = epochs.length === grid.length && !indices.includes(-1);
  return [...groups].flatMap(([group, satellites]) =>
    satellites.flatMap((satellite) => {
      const given = orbit.positions.get(satellite);
      if (!given || admitted.get(center)?.has(satellite) === false) return [];
      const positions = onGrid
        ? positionsFrom((axis) => (isGrid ? given[axis] : pick(given[axis], indices)))
        : interpolateOrbit(epochs, given, grid, flagsFrom(day, orbit, orbit.maneuvers?.get(satellite)));
      return anyPresent(positions[0]) ? [{ center, votes, satellite, group, positions }] : [];
    }),
  );
}

function countedOnce(series: readonly OrbitSeries<Group>[], report: Report): OrbitSeries<Group>[] {
  const distance = (a: readonly OrbitSeries<Group>[], b: readonly OrbitSeries<Group>[]): number =>
    median(a.map((orbit, s) => Math.sqrt(meanSquareDifference(orbit.positions, b[s].positions))));
  const copies = [...groupBy(series, ({ group }) => group)].flatMap(([group, orbits]) => {
    const found = findCopies(
      orbits,
      (a, b) => distance(a, b) < COPY_METERS,
      ({ positions }) => countPresent(positions[0]),
    );
    for (const { center, original } of found)
      report({ reason: 'center-copy', center, group, message: `its orbits are those of ${original}, and count once` });
    return found.flatMap(({ items }) => items);
  });
  return series.map((orbit) => (copies.includes(orbit) ? { ...orbit, votes: false } : orbit));
}

function dropSpikes(series: readonly OrbitSeries<Group>[], epochs: Float64Array, report: Report): void {
  const voters = series.filter(({ votes }) => votes);
  orbitSpikes(
    voters.map(({ positions }) => positions),
    epochs,
  ).forEach((indices, i) => {
    if (indices.length === 0) return;
    const { center, satellite, positions } = voters[i];
    voters[i].positions = positionsFrom((axis) =>
      positions[axis].map((meters, t) => (indices.includes(t) ? NaN : meters)),
    );
    const message = `${plural(indices.length, 'position')} off its own path left out, the first at ${formatTimeOfDay(epochs[indices[0]])}`;
    report({ reason: 'orbit-spikes', center, satellite, message });
  });
}

function isUsable(satellite: Satellite, members: readonly OrbitMember<Group>[], report: Report): boolean {
  const voters = members.filter((member) => weightOf(member) > 0);
  if (voters.length === 0) {
    report({ reason: 'no-orbit', satellite, message: 'left out: no orbit that has weight includes it' });
    return false;
  }
  const sigma = Math.min(...voters.map((member) => member.sigma));
  const usable = sigma <= MAX_SIGMA_METERS;
  if (!usable || voters.every(({ factor }) => factor > DOUBTFUL_SIGMAS ** 2)) {
    const message = `${usable ? '' : 'left out: '}no two centers' orbits agree; the best is good to ${sigma.toFixed(2)} m`;
    report({ reason: usable ? 'orbits-disagree' : 'orbit-rejected', satellite, message });
  }
  return usable;
}

/** Rounds in place. */
function toMillimeters(meters: Float64Array): Float64Array {
  for (let t = 0; t < meters.length; t++) meters[t] = Math.round(1000 * meters[t]) / 1000;
  return meters;
}

function radiiOf(x: Float64Array, y: Float64Array, z: Float64Array): Float64Array {
  const radii = new Float64Array(x.length);
  for (let t = 0; t < radii.length; t++) radii[t] = Math.sqrt(x[t] * x[t] + y[t] * y[t] + z[t] * z[t]);
  return radii;
}
