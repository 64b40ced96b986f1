import { applyHelmert } from '../geometry/helmert.js';
import type { Satellite } from '../gnss/satellites.js';
import { frequencyHz, isPhase, SPEED_OF_LIGHT, type Signal } from '../gnss/signals.js';
import { dayGrid } from '../gnss/time.js';
import { getOrCreate } from '../math/collections.js';
import { interpolateLinearly } from '../math/interpolation.js';
import { missing } from '../math/series.js';
import { positionsFrom, type Positions } from '../products/orbit.js';
import { coloredErrors } from './colored-errors.js';
import { Random } from './random.js';
import { ORBIT_INTERVAL_SECONDS, secondsSinceOrigin, type TrueSatellite, type Truth } from './truth.js';

/** How a center publishes: OSBs on a code clock or a phase clock, CNES/CLS's form, SGG's form, or no biases. */
export type Strategy = 'code-clock' | 'phase-clock' | 'widelane-header' | 'fcb' | 'float';

export interface CenterDesign {
  name: string;
  /** The error of its clocks. Its orbits are good to as many millimeters. */
  noisePs: number;
  strategy: Strategy;
  intervalSeconds: number;
  /** With a list, even an empty one, it says what models it has used. */
  models?: readonly Model[];
}

/** A center's estimate of a satellite, before any choice of form: clock − bias is all that counts. */
export interface Estimate extends TrueSatellite {
  epochs: Float64Array;
}

/** How well centers know a code bias, the code level of a clock, and a widelane bias. */
const SIGMA_SECONDS = { code: 15e-12, codeLevel: 40e-12, widelane: 20e-12 };

/** The truth as one center sees it: in its own frame, time scale and bias datums, with its own integers and noise. */
export function simulateEstimates(
  seed: number,
  truth: Truth,
  design: CenterDesign,
  colored = false,
): Map<Satellite, Estimate> {
  const { name, noisePs, intervalSeconds } = design;
  const daily = new Random(seed, name, truth.day);
  const helmert = Array.from({ length: 7 }, () => daily.normal(0.003));
  const epochs = dayGrid(intervalSeconds);
  const [offset, drift] = [daily.normal(5e-9), daily.normal(2e-14)];
  let wander = 0;
  const timeScale = epochs.map((seconds) => offset + drift * seconds + (wander += daily.normal(0.2e-12 * noisePs)));
  const datums = new Map<string, number>();
  const datumOf = (key: string): number =>
    getOrCreate(datums, key, () => new Random(seed, name, truth.day, key).normal(1e-9));

  return new Map(
    truth.satellites.map((satellite) => {
      const random = new Random(seed, name, truth.day, satellite.satellite);
      const positions = applyHelmert(
        helmert,
        perturbed(satellite, truth, 1e-3 * noisePs, new Random(seed, name, satellite.satellite)),
      );
      // Receivers see the range, so a center that has the satellite too far out makes up for it with the clock.
      const radial = positions[0].map((_, t) => radiusOf(positions, t) - radiusOf(satellite.positions, t));
      const radialMeters = interpolateLinearly(dayGrid(ORBIT_INTERVAL_SECONDS), radial, epochs, ORBIT_INTERVAL_SECONDS);
      const stride = intervalSeconds / truth.epochs[1];
      const clockSeconds = missing(epochs.length);
      const errors = colored ? coloredErrors(seed, name, truth.day, satellite, epochs) : undefined;
      const interSystem = datumOf(satellite.system);
      for (let t = 0; t < epochs.length; t++)
        clockSeconds[t] =
          satellite.clockSeconds[t * stride] +
          timeScale[t] +
          interSystem +
          radialMeters[t] / SPEED_OF_LIGHT +
          (errors ? 1e-12 * noisePs * errors[t] : random.normal(1e-12 * noisePs));

      const [codeLevel, ionosphere] = [random.normal(SIGMA_SECONDS.codeLevel), random.normal(SIGMA_SECONDS.widelane)];
      const firstHz = frequencyHz(satellite.system, [...satellite.biasSeconds.keys()][0]);
      const errorOf = (signal: Signal): number => {
        const hz = frequencyHz(satellite.system, signal);
        // An error that goes as 1/f² spoils the widelane and leaves the ionosphere-free phase alone.
        return isPhase(signal)
          ? random.integer(5) / hz + ionosphere * (firstHz / hz) ** 2
          : codeLevel + random.normal(SIGMA_SECONDS.code);
      };
      const biasSeconds = new Map(
        Array.from(satellite.biasSeconds, ([signal, seconds]) => [
          signal,
          seconds + datumOf(satellite.system + signal) + errorOf(signal),
        ]),
      );
      return [satellite.satellite, { ...satellite, epochs, positions, clockSeconds, biasSeconds }];
    }),
  );
}

const radiusOf = ([x, y, z]: Positions, t: number): number => Math.hypot(x[t], y[t], z[t]);

/** Orbit errors are smooth, mostly once per revolution, and run on across midnight. */
function perturbed(
  { positions, motion }: TrueSatellite,
  { day }: Truth,
  sigmaMeters: number,
  random: Random,
): Positions {
  return positionsFrom((axis) => {
    const waves = [0.5, 1, 1.5, 2].map((harmonic) => ({
      rate: harmonic * motion,
      size: random.normal(sigmaMeters / Math.SQRT2),
      phase: random.angle(),
    }));
    return positions[axis].map((meters, t) => {
      const time = secondsSinceOrigin(day, t * ORBIT_INTERVAL_SECONDS);
      return waves.reduce((sum, { rate, size, phase }) => sum + size * Math.sin(rate * time + phase), meters);
    });
  });
}

export const MODELS = [
  /** The center turns at 0.11°/s at most, the short way round. */
  'slow-yaw',
  /** The center turns at 0.11°/s at most, the long way round. */
  'long-yaw',
  /** The center has the x axis of every third GPS satellite reversed. */
  'iir-axes',
  /** The center has z-offsets that are 10 cm off. */
  'other-antennas',
  /** The center applies the antenna offsets in its biases. */
  'offsets-in-biases',
  /** The center has one z-offset for all of Galileo, and does not say so. */
  'block-offsets',
  /** The center has the antenna offsets in its DCBs with the reverse sign, and does not say so. */
  'reversed-dcbs',
] as const;

/** A departure from the truth, which steers nominally and whose biases are without antenna offsets. */
export type Model = (typeof MODELS)[number];
