/** How a center's estimates change with its models. Each effect comes from what a receiver below the satellite observes. */
import { bodyAxes, quaternionOf, steeringOf, unwrap, wrapAngle, type Steering } from '../geometry/attitude.js';
import { antennaAxes, windUpCycles } from '../geometry/wind-up.js';
import type { Satellite } from '../gnss/satellites.js';
import { BASE_PAIRS, frequencyHz, isPhase, SPEED_OF_LIGHT, type Signal } from '../gnss/signals.js';
import { dayGrid, type Day } from '../gnss/time.js';
import { mapValues } from '../math/collections.js';
import { DEGREE, norm, plus, scaled, type Vector } from '../math/vector.js';
import type { AntennaModel } from '../products/antenna.js';
import type { AttitudeProduct } from '../products/attitude.js';
import type { Estimate, Model } from './center.js';
import { Random } from './random.js';
import { ORBIT_INTERVAL_SECONDS, type TrueSatellite, type Truth } from './truth.js';

const MAX_YAW_RATE = 0.11 * DEGREE;
const YAW_STEP_SECONDS = 30;
const BLOCK_OFFSET_METERS = 0.95;

const isIir = ({ satellite }: TrueSatellite): boolean =>
  satellite.startsWith('G') && Number(satellite.slice(1)) % 3 === 0;

/** The true antennas, or those of the model that `name` has estimated for itself. */
export function antennasOf({ day, satellites }: Truth, name?: string): AntennaModel {
  const records = satellites.map((truth) => {
    const { satellite, svn, system, biasSeconds } = truth;
    const error = name ? new Random(name, satellite).normal(0.1) : 0;
    const bands = [...new Set(Array.from(biasSeconds.keys(), (signal) => system + signal[1]))];
    const zOf = (band: string): number => Number((1 + new Random(satellite, band).normal(0.08) + error).toFixed(5));
    return {
      type: isIir(truth) ? 'BLOCK IIR-M' : 'SIMULATED',
      satellite,
      svn,
      start: -Infinity,
      end: Infinity,
      angles: { firstDegrees: 0, stepDegrees: 17 },
      frequencies: new Map(
        bands.map((band) => [band, { offsetMeters: [0, 0, zOf(band)] as const, variationMeters: [0, 0] }]),
      ),
    };
  });
  return { day, records };
}

/** Changes the estimates to what the models would give, and returns the attitude that was used. */
export function applyModels(
  name: string,
  models: readonly Model[],
  truth: Truth,
  estimates: ReadonlyMap<Satellite, Estimate>,
): AttitudeProduct {
  const [real, assumed] = [antennasOf(truth), antennasOf(truth, models.includes('other-antennas') ? name : undefined)];
  const epochs = dayGrid(YAW_STEP_SECONDS);
  const quaternions = mapValues(estimates, (estimate, satellite) => {
    const { system, clockSeconds, biasSeconds } = estimate;
    const [f1, f2] = BASE_PAIRS[system].codes.map((code) => frequencyHz(system, code));
    const ionosphereFree = (of: (signal: Signal) => number): number =>
      (f1 * f1 * of(BASE_PAIRS[system].codes[0]) - f2 * f2 * of(BASE_PAIRS[system].codes[1])) / (f1 * f1 - f2 * f2);
    const steering = steeringThrough(estimate, truth.day, epochs);
    const nominal = unwrap(Float64Array.from(steering, ({ nominalYaw }) => nominalYaw));
    const yaw = yawModel(nominal, models);
    const flip = models.includes('iir-axes') && isIir(estimate) ? Math.PI : 0;

    // Observed − modeled = bias − clock, so each estimate takes up what its model lacks.
    const [observed, modeled] = [
      windUp(steering, nominal),
      windUp(
        steering,
        yaw.map((angle) => angle + flip),
      ),
    ];
    const lacking = observed.map((cycles, t) => cycles - modeled[t]);
    const cycleSeconds = ionosphereFree((signal) => 1 / frequencyHz(system, signal));
    const rangeIn =
      ({ records }: AntennaModel) =>
      (signal: Signal): number => {
        const center = records.find((antenna) => antenna.satellite === satellite)?.frequencies.get(system + signal[1]);
        const down = steering[0].orbital[2];
        const antenna = plus(scaled(down, -26e6), down, center?.offsetMeters[2]);
        return norm(plus(antenna, scaled(down, -6e6), -1)) / SPEED_OF_LIGHT;
      };
    const rangeError =
      ionosphereFree(rangeIn(real)) -
      (system === 'E' && models.includes('block-offsets')
        ? (20e6 - BLOCK_OFFSET_METERS) / SPEED_OF_LIGHT
        : ionosphereFree(rangeIn(assumed)));
    // DCBs that are solved apart from the widelanes go into the OSBs as an ionosphere would.
    const [first, second] = BASE_PAIRS[system].codes.map(rangeIn(assumed));
    const dcbError = models.includes('reversed-dcbs')
      ? (first - second) * (models.includes('offsets-in-biases') ? 2 : 1)
      : 0;
    const ionosphere = (signal: Signal): number =>
      (dcbError * frequencyHz(system, signal) ** -2) / (f1 ** -2 - f2 ** -2);
    estimate.epochs.forEach((seconds, t) => {
      clockSeconds[t] -= (lacking[Math.round(seconds / YAW_STEP_SECONDS)] - lacking[0]) * cycleSeconds + rangeError;
    });
    for (const [signal, seconds] of biasSeconds) {
      const offset = models.includes('offsets-in-biases')
        ? rangeIn(assumed)(signal) - ionosphereFree(rangeIn(assumed))
        : 0;
      biasSeconds.set(
        signal,
        seconds -
          offset +
          (isPhase(signal) ? lacking[0] / frequencyHz(system, signal) - ionosphere(signal) : ionosphere(signal)),
      );
    }
    const rows = steering.map((at, t) => quaternionOf(bodyAxes(at, yaw[t])));
    return [0, 1, 2, 3].map((i) => Float64Array.from(rows, (row) => row[i]));
  });
  return { day: truth.day, epochs, quaternions, frame: 'SIMUL' };
}

function steeringThrough({ satellite, positions }: Estimate, day: Day, epochs: Float64Array): Steering[] {
  const orbit = {
    day,
    epochs: dayGrid(ORBIT_INTERVAL_SECONDS),
    positions: new Map([[satellite, positions]]),
    frame: '',
  };
  return Array.from(epochs, steeringOf(orbit, satellite, day)).flatMap((steering) => steering ?? []);
}

/** `slow-yaw` lags at the fastest rate that it has. `long-yaw` meets nominal yaw again by turning the other way. */
function yawModel(nominal: Float64Array, models: readonly Model[]): Float64Array {
  if (!models.includes('slow-yaw') && !models.includes('long-yaw')) return nominal;
  const limit = MAX_YAW_RATE * YAW_STEP_SECONDS;
  let [yaw, direction] = [nominal[0], 0];
  return nominal.map((target) => {
    const behind = wrapAngle(target - yaw);
    if (Math.abs(behind) <= limit) direction = 0;
    else direction ||= Math.sign(behind) * (models.includes('long-yaw') ? -1 : 1);
    return (yaw += direction === 0 ? behind : direction * limit);
  });
}

function windUp(steering: readonly Steering[], yaw: Float64Array): Float64Array {
  let cycles = 0;
  return yaw.map((angle, t) => {
    const sight: Vector = steering[t].orbital[2];
    return (cycles = windUpCycles(sight, bodyAxes(steering[t], angle), antennaAxes(scaled(sight, -1)), cycles));
  });
}
