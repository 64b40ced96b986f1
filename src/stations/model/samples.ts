/** Observed less computed, frequency by frequency. The daily solution and the filter both start from these. */
import { EARTH_GM } from '../../geometry/kepler.js';
import { antennaAxes, windUpCycles } from '../../geometry/wind-up.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { dayGrid, type Day } from '../../gnss/time.js';
import { matchEpochs } from '../../math/series.js';
import { DEGREE, dot, norm, plus, scaled, type Vector } from '../../math/vector.js';
import type { Antenna, PhaseCenter } from '../../products/antenna.js';
import type { Observations, OceanLoading } from '../../products/observations.js';
import { bodyAxesAt, clockSecondsAt, lineOfSight, positionWhenSent } from './ephemeris.js';
import type { CorrectedSatellite } from './lanes.js';
import { codeAt, phaseAt } from './signals.js';
import { movedBy, type Site } from './site.js';
import { oceanLoadAt, poleTideAt, tideAt } from './tides.js';
import { troposphereAt } from './troposphere.js';

/** An antenna on each of a satellite's bands. */
export interface Pattern extends Pick<Antenna, 'angles'> {
  centers: readonly PhaseCenter[];
}

/** A satellite as one station sees it with one product. */
export interface Source extends CorrectedSatellite {
  states: Float64Array;
  patterns: Record<'satellite' | 'receiver', Pattern>;
  /** By band: the part of the satellite's antenna offset that its biases hold already. */
  inBiasesMeters: readonly number[];
}

export interface Receiver {
  site: Site;
  day: Day;
  /** At each of the ephemeris's epochs: its index among the observations, and the antenna's reference point with the tides. */
  indices: Int32Array;
  positions: readonly Vector[];
}

export interface Sample {
  /** The index of the ephemeris's epoch. */
  t: number;
  /** Toward the satellite: north, east and up. */
  sight: Vector;
  wetFactor: number;
  /** In cycles, as taken out of the phases. */
  windUp: number;
  /** By band, in meters. They still hold the receiver's clock, the wet delay, the ionosphere and the ambiguities. */
  codes: number[];
  phases: number[];
}

const MIN_SINE = Math.sin(7 * DEGREE);
const SHAPIRO_METERS = (2 * EARTH_GM) / SPEED_OF_LIGHT ** 2;

const degreesFromBoresight = (direction: Vector): number => Math.acos(Math.min(1, direction[2])) / DEGREE;

/** What an antenna adds to the range on a band, for a direction in its own axes whose third is the boresight. */
function antennaMeters({ centers, angles }: Pattern, band: number, direction: Vector, degrees: number): number {
  const place = (degrees - angles.firstDegrees) / angles.stepDegrees;
  const { offsetMeters, variationMeters: values } = centers[band];
  const inside = Math.max(0, Math.min(values.length - 1, place));
  const below = values[Math.floor(inside)];
  return below + (inside - Math.floor(inside)) * (values[Math.ceil(inside)] - below) - dot(offsetMeters, direction);
}

/** One satellite's samples above the cutoff, on its first `bandCount` bands. */
export function samplesOf(
  { bands, states, patterns, inBiasesMeters }: Source,
  { site, day, indices, positions }: Receiver,
  bandCount: number,
): Sample[] {
  const [troposphere, receiverAxes] = [troposphereAt(site, day), antennaAxes(site.position)];
  const [a, b] = bands;
  const used = bands.slice(0, bandCount);
  const samples: Sample[] = [];
  let windUp = 0;
  for (let t = 0; t < indices.length; t++) {
    const i = indices[t];
    const clockSeconds = clockSecondsAt(states, t);
    if (i < 0 || !Number.isFinite(a.code[i] + a.phase[i] + b.code[i] + b.phase[i] + clockSeconds)) continue;
    const sent = positionWhenSent(states, t, a.code[i]);
    const line = lineOfSight(sent, positions[t]);
    const range = norm(line);
    const up = scaled(line, 1 / range);
    const sight: Vector = [dot(site.axes[0], up), dot(site.axes[1], up), dot(site.axes[2], up)];
    if (sight[2] < MIN_SINE) continue;

    const { dryMeters, wetFactor } = troposphere(sight[2]);
    const down = scaled(up, -1);
    const axes = bodyAxesAt(states, t);
    const inBody: Vector = [dot(axes[0], down), dot(axes[1], down), dot(axes[2], down)];
    const radii = norm(sent) + norm(positions[t]);
    const shapiro = SHAPIRO_METERS * Math.log((radii + range) / (radii - range));
    const common = range + shapiro + dryMeters - SPEED_OF_LIGHT * clockSeconds;
    const nadir = degreesFromBoresight(inBody);
    const zenith = degreesFromBoresight(sight);
    windUp = windUpCycles(down, axes, receiverAxes, windUp);
    // An array that grows by `push` takes room for 17 numbers, and a station keeps 50,000 samples.
    const codes = new Array<number>(used.length);
    const phases = new Array<number>(used.length);
    for (let k = 0; k < used.length; k++) {
      const computed =
        common +
        antennaMeters(patterns.satellite, k, inBody, nadir) +
        inBiasesMeters[k] +
        antennaMeters(patterns.receiver, k, sight, zenith);
      codes[k] = codeAt(used[k], i) - computed;
      phases[k] = phaseAt(used[k], i) - computed - (windUp * SPEED_OF_LIGHT) / used[k].hz;
    }
    samples.push({ t, sight, wetFactor, windUp, codes, phases });
  }
  return samples;
}

/** What moves a station besides the solid Earth tide. */
export interface Loads {
  ocean?: OceanLoading;
  /** The pole less the mean pole, in arcseconds. */
  wobble?: readonly [number, number];
}

export function receiverAt(site: Site, observations: Observations, intervalSeconds: number, loads: Loads): Receiver {
  const { day, eccentricityMeters } = observations;
  const epochs = dayGrid(intervalSeconds);
  const antenna = movedBy(
    site,
    loads.wobble ? plus(eccentricityMeters, poleTideAt(site, loads.wobble)) : eccentricityMeters,
  );
  const positions = Array.from(epochs, (seconds) => {
    const moved = plus(antenna, tideAt(site, day, seconds));
    return loads.ocean ? movedBy({ ...site, position: moved }, oceanLoadAt(loads.ocean, day, seconds)) : moved;
  });
  return { site, day, positions, indices: matchEpochs(observations.epochs, epochs) };
}
