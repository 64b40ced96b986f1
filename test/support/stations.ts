import { mapValues, sumBy } from '../../src/math/collections.js';
import { countPresent, differences, matchEpochs, pick, subtract } from '../../src/math/series.js';
import { Random } from '../../src/simulation/random.js';
import { rms } from './receiver.js';

/** Gives a simulation's centers station clocks, each on its own time scale. Returns the true ones. */
export function addStations({ centers, ideal }, { count = 8, noisePs = 5, walkPs = 300, seed = 1 } = {}) {
  const epochs = Float64Array.from({ length: 289 }, (_, t) => 300 * t);
  const random = new Random(seed, ideal.clock.day, 'stations');
  const truth = new Map();
  const sites = new Map();
  for (let i = 0; i < count; i++) {
    let seconds = 1e-7 * i;
    truth.set(
      `ST0${i}`,
      epochs.map((at) => (seconds += random.normal(1e-12 * walkPs)) + 1e-13 * i * at),
    );
    sites.set(`ST0${i}`, {
      identifier: `1000${i}M001`,
      meters: [6_378_000 * Math.cos(i), 6_378_000 * Math.sin(i), 1000],
    });
  }
  for (const { clock } of centers) {
    const offsets = timeScaleOf(clock, ideal.clock, epochs);
    const clockSeconds = mapValues(truth, (values) =>
      values.map((seconds, t) => seconds + offsets[t] + random.normal(1e-12 * noisePs)),
    );
    clock.stations = { day: clock.day, epochs, clockSeconds, sites: structuredClone(sites) };
  }
  return truth;
}

/** A product's time scale less the true one, by the mean of its GPS satellites. */
export function timeScaleOf(clock, truth, epochs = clock.epochs) {
  const [ours, theirs] = [clock, truth].map((product) => matchEpochs(product.epochs, epochs));
  const series = [...clock.clockSeconds]
    .filter(([name, values]) => name[0] === 'G' && countPresent(values) === values.length)
    .map(([name, values]) => subtract(pick(values, ours), pick(truth.clockSeconds.get(name), theirs)));
  return epochs.map((_, t) => sumBy(series, (values) => values[t]) / series.length);
}

export function allanDeviation(values, step, tauSeconds) {
  const sampled = values.filter((_, t) => t % step === 0);
  return rms(differences(differences(sampled))) / Math.SQRT2 / tauSeconds;
}
