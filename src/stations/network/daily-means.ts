/**
 * The satellites' mean narrowlane biases of the day, by least squares once the integers are known. A station's float
 * ambiguities share the errors of its position and troposphere, and weighting them by their full covariance is the same
 * as solving the station again with its ambiguities fixed.
 */
import type { Satellite } from '../../gnss/satellites.js';
import { getOrCreate, groupBy, mapValues, sumBy } from '../../math/collections.js';
import { addConstant } from '../../math/series.js';
import { median, rms } from '../../math/statistics.js';
import { addScaled, choleskyFactor, inner, invertFactored, solveFactored, zeros } from '../../math/symmetric.js';
import type { ArcSeries, NetworkArc } from '../../products/observations.js';
import type { VaryingLane } from './bias-variation.js';

/** What a pass has of multipath, antennas and the orbit. Unlike noise, it does not shrink with the length of the pass. */
const PASS_SIGMA_METERS = 0.002;
/** A clock's error has waves of so many periods a day, so that hours with many stations do not outweigh the others. */
const HARMONICS = [1, 2, 3, 4];
const MIN_WAVE_METERS = 0.001;
/** Holds the one offset that stations and satellites cannot tell apart. */
const LOOSE_METERS = 1;

export interface FixedPass {
  arc: Pick<NetworkArc, 'station' | 'session' | 'satellite' | 'phase' | 'covariance'>;
  /** The ambiguity less its whole cycles and the first values of the station's and the satellite's biases. */
  residualMeters: number;
  /** The RMS by which the satellite's bias varies through the day. */
  variationMeters: number;
}

/** The lane with those means as its constants. A constant and its variation keep their sum. */
export function withDailyMeans(
  lane: VaryingLane<NetworkArc>,
  cycleMeters: number,
  epochCount: number,
): VaryingLane<NetworkArc> {
  const variations = mapValues(lane.variations, ({ smooth }) => rms(smooth));
  const passes = Array.from(lane.residuals, ([arc, cycles]) => ({
    arc,
    residualMeters: cycles * cycleMeters,
    variationMeters: (variations.get(arc.satellite) ?? 0) * cycleMeters,
  }));
  const meters = adjustDailyMeans(passes, epochCount);
  const common = median([...meters.values()]);
  const stepOf = (satellite: Satellite): number => ((meters.get(satellite) ?? common) - common) / cycleMeters;
  return {
    ...lane,
    biases: mapValues(lane.biases, (bias, satellite) => ({ ...bias, value: bias.value + stepOf(satellite) })),
    variations: mapValues(lane.variations, ({ smooth, sharp }, satellite) => ({
      smooth: addConstant(smooth.slice(), -stepOf(satellite)),
      sharp: addConstant(sharp.slice(), -stepOf(satellite)),
    })),
  };
}

/** What is to be added to each satellite's first value, in meters. `epochCount` epochs make the day. */
export function adjustDailyMeans(passes: readonly FixedPass[], epochCount: number): Map<Satellite, number> {
  const unknowns = new Map<string, { column: number; sigma: number }>();
  const columnOf = (name: string, sigma = LOOSE_METERS): number =>
    getOrCreate(unknowns, name, () => ({ column: unknowns.size, sigma })).column;
  const equations = passes.map(({ arc, residualMeters, variationMeters }) => {
    const waveSigma = Math.max(MIN_WAVE_METERS, variationMeters / Math.sqrt(HARMONICS.length));
    const waves = waveMeans(arc.phase, epochCount);
    const columns = [
      columnOf(arc.satellite),
      columnOf(`${arc.station}  ${arc.session}`),
      ...waves.map((_, k) => columnOf(`${arc.satellite} wave ${k}`, waveSigma)),
    ];
    return { arc, residualMeters, columns, factors: [1, 1, ...waves] };
  });

  const [normal, right] = [zeros(unknowns.size), new Float64Array(unknowns.size)];
  for (const { column, sigma } of unknowns.values()) normal[column][column] = sigma ** -2;
  for (const ofStation of groupBy(equations, ({ arc }) => arc.station).values()) {
    const covariance = ofStation.map(({ arc }, i) =>
      Float64Array.from(
        ofStation,
        (other, j) => arc.covariance.row[other.arc.covariance.index] + (i === j ? PASS_SIGMA_METERS ** 2 : 0),
      ),
    );
    const weights = invertFactored(choleskyFactor(covariance));
    for (const [i, { columns, factors }] of ofStation.entries()) {
      const weighted = new Float64Array(unknowns.size);
      ofStation.forEach((other, j) => {
        other.columns.forEach((column, k) => (weighted[column] += weights[i][j] * other.factors[k]));
      });
      const residual = inner(
        weights[i],
        Float64Array.from(ofStation, (other) => other.residualMeters),
      );
      columns.forEach((column, k) => {
        addScaled(normal[column], weighted, factors[k]);
        right[column] += factors[k] * residual;
      });
    }
  }
  const values = solveFactored(choleskyFactor(normal), right);
  return new Map(equations.map(({ arc, columns }) => [arc.satellite, values[columns[0]]]));
}

/** The mean of each wave's cosine and sine over a pass. */
function waveMeans({ epochs, weights }: ArcSeries, epochCount: number): number[] {
  const total = sumBy(weights, (weight) => weight);
  return HARMONICS.flatMap((harmonic) =>
    [Math.cos, Math.sin].map(
      (wave) =>
        inner(
          weights,
          Float64Array.from(epochs, (t) => wave((2 * Math.PI * harmonic * t) / epochCount)),
        ) / total,
    ),
  );
}
