import { parseDay } from '../../pipeline/index.js';
import { FAULT_KINDS } from '../../src/simulation/faults.js';
import { Random } from '../../src/simulation/random.js';
import { simulate } from '../../src/simulation/simulate.js';
import { judge, largest, median, present } from './receiver.js';

// Days with faults, and a judge of whether "fixable" is true of them.

const CYCLE_PS = { G: 1e12 / (1575.42e6 + 1227.6e6), E: 1e12 / (1575.42e6 + 1176.45e6) };
const LIMIT_CYCLES = 0.25;

/** `kinds` has a letter for each center: i is integer, f float, and D integer at 30 s. */
export function badDay(kinds, { seed = 1, ps = [], faults = [], ...world } = {}) {
  const random = new Random(seed, 'centers');
  const centers = [...kinds].map((kind, i) => ({
    name: `AC${i + 1}`,
    noisePs: ps[i] ?? 6 + 5 * random.uniform(),
    strategy: kind === 'f' ? 'float' : 'code-clock',
    intervalSeconds: kind === 'D' ? 30 : 300,
  }));
  return simulate(
    { seed, groups: ['GPS'], satellitesPerGroup: 20, colored: true, centers, faults, ...world },
    parseDay('2024-001'),
  );
}

function smoothed(values, epochs, seconds) {
  const medians = [];
  for (let start = 0; start + seconds <= 86_400; start += 900) {
    const window = present(values.filter((_, t) => epochs[t] >= start && epochs[t] <= start + seconds));
    if (window.length > (0.5 * seconds) / (epochs[1] - epochs[0])) medians.push(median(window));
  }
  return medians;
}

/**
 * By fixable satellite, the share of the day that it has a clock for, and whether it is wrong in any interval of its phase biases: off one whole number of
 * cycles by a quarter for half an hour or by half at an epoch, wandering by a quarter, or a quarter off in range by its orbit.
 */
export function verdictsOn(product, ideal) {
  const verdicts = new Map();
  const { epochs } = product.clock;
  for (const system of new Set(
    product.biases?.records.filter(({ signal }) => signal[0] === 'L').map(({ satellite }) => satellite[0]),
  ))
    for (const [satellite, { errorsPs, widelaneCycles }] of judge(product, ideal, system)) {
      const intervals = product.biases.records
        .filter((record) => record.satellite === satellite && record.signal === (system === 'G' ? 'L1W' : 'L1C'))
        .map(({ start, end }) =>
          errorsPs.map((ps, t) =>
            epochs[t] >= start && (epochs[t] < end || end === 86_400) ? ps / CYCLE_PS[system] : NaN,
          ),
        );
      const [ours, truth] = [product, ideal].map(({ orbit }) => orbit.positions.get(satellite));
      const asideMeters = largest(
        ours[0].map((_, t) => 0.12 * Math.hypot(...ours.map((axis, i) => axis[t] - truth[i][t]))),
      );
      const errors = intervals.map((cycles) => {
        const slow = smoothed(cycles, epochs, 7200);
        return Math.max(
          Math.max(...slow) - Math.min(...slow),
          largest(smoothed(cycles, epochs, 1800)),
          largest(cycles) / 2,
          asideMeters / 0.107,
          Math.abs(widelaneCycles),
        );
      });
      const worst = Math.max(...errors);
      verdicts.set(satellite, {
        share: intervals.flatMap(present).length / epochs.length,
        intervals: intervals.length,
        worst,
        wrong: worst > LIMIT_CYCLES,
      });
    }
  return verdicts;
}

/** Faults that the model has no hypothesis for, in cycles, by the hours since their start and a size of about one. */
const UNFORESEEN = {
  bump: (hours, size) => size * Math.exp(-((hours / 1.5) ** 2)),
  wave: (hours, size) => 0.5 * size * Math.sin((2 * Math.PI * hours) / 12),
  stairs: (hours, size) => 0.15 * size * Math.min(6, Math.max(0, Math.ceil(hours))),
  settling: (hours, size) => (hours < 0 ? 0 : size * Math.exp(-hours / 2)),
  'two slips': (hours, size) => Math.sign(size) * Number(hours >= 0 && hours < 3),
  flutter: (hours, size) => (Math.abs(hours) < 2 ? 0.4 * size * Math.sin(1000 * hours * hours) : 0),
};

const SINGLE_FAULTS = FAULT_KINDS.filter((kind) => kind !== 'time-jump');

/**
 * Two to four centers, two of them integer at least. One satellite in three has a fault: at one center, or at two as a
 * handover, a gap at all with other cycles at one, or a drift at half of them.
 */
export function randomDay(seed) {
  const random = new Random(seed, 'day');
  const choice = (items) => items[Math.floor(random.uniform() * items.length)];
  const count = choice([2, 2, 3, 3, 4]);
  const kinds = choice([...'iiiiiiiD']) + 'i' + Array.from({ length: count - 2 }, () => choice([...'iif'])).join('');
  const faults = [];
  const [struck, unforeseen] = [new Map(), []];
  for (let prn = 1; prn <= 20; prn++) {
    if (random.uniform() > 1 / 3) continue;
    const [satellite, atSeconds] = [`G${String(prn).padStart(2, '0')}`, 300 * Math.round(30 + 228 * random.uniform())];
    const order = [...kinds]
      .map((_, i) => [random.uniform(), `AC${i + 1}`])
      .sort()
      .map(([, center]) => center);
    const kind = choice([...SINGLE_FAULTS, 'handover', 'common gap', 'common drift', ...Object.keys(UNFORESEEN)]);
    const at = (fault, center, more) => faults.push({ kind: fault, center, satellite, atSeconds, ...more });
    if (kind === 'handover') ['leaves', 'enters'].forEach((fault, i) => at(fault, `AC${i + 1}`));
    else if (kind === 'common gap')
      order.forEach((center, i) => at('gap', center, { cycles: i === 0 ? choice([-1, 1, 2]) : 0 }));
    else if (kind === 'common drift')
      order.slice(0, count >> 1).forEach((center) => at('drift', center, { seed: prn }));
    else if (kind in UNFORESEEN)
      unforeseen.push({
        kind,
        center: order[0],
        satellite,
        atSeconds,
        size: choice([-1, 1]) * (0.6 + random.uniform()),
      });
    else at(kind, order[0]);
    struck.set(satellite, kind);
  }
  const day = badDay(kinds, { seed, faults });
  for (const { kind, center, satellite, atSeconds, size } of unforeseen) {
    const { epochs, clockSeconds } = day.centers.find(({ name }) => name === center).clock;
    epochs.forEach(
      (time, t) =>
        (clockSeconds.get(satellite)[t] += 1e-12 * CYCLE_PS.G * UNFORESEEN[kind]((time - atSeconds) / 3600, size)),
    );
  }
  return { kinds, struck, ...day };
}
