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
 * By fixable satellite, the share of the day that it has a clock for, and whether it is wrong: off one whole number of
 * cycles by a quarter for half an hour or by half at an epoch, wandering by a quarter, or a quarter off in range by its orbit.
 */
export function verdictsOn(product, ideal) {
  const verdicts = new Map();
  const { epochs } = product.clock;
  for (const system of new Set(
    product.biases?.records.filter(({ signal }) => signal[0] === 'L').map(({ satellite }) => satellite[0]),
  ))
    for (const [satellite, { errorsPs, widelaneCycles }] of judge(product, ideal, system)) {
      const cycles = errorsPs.map((ps) => ps / CYCLE_PS[system]);
      const slow = smoothed(cycles, epochs, 7200);
      const [ours, truth] = [product, ideal].map(({ orbit }) => orbit.positions.get(satellite));
      const asideMeters = largest(
        ours[0].map((_, t) => 0.12 * Math.hypot(...ours.map((axis, i) => axis[t] - truth[i][t]))),
      );
      const worst = Math.max(
        Math.max(...slow) - Math.min(...slow),
        largest(smoothed(cycles, epochs, 1800)),
        largest(cycles) / 2,
        asideMeters / 0.107,
        Math.abs(widelaneCycles),
      );
      verdicts.set(satellite, { share: present(cycles).length / epochs.length, worst, wrong: worst > LIMIT_CYCLES });
    }
  return verdicts;
}

const SINGLE_FAULTS = FAULT_KINDS.filter((kind) => kind !== 'time-jump');

/**
 * Two to six centers, two of them integer at least. One satellite in three has a fault: at one center, or at two as a
 * handover, a gap at all with other cycles at one, or a drift at half of them.
 */
export function randomDay(seed) {
  const random = new Random(seed, 'day');
  const choice = (items) => items[Math.floor(random.uniform() * items.length)];
  const count = choice([2, 2, 2, 3, 3, 3, 4, 5, 6]);
  const kinds = choice([...'iiiiiiiD']) + 'i' + Array.from({ length: count - 2 }, () => choice([...'iif'])).join('');
  const faults = [];
  const struck = new Map();
  for (let prn = 1; prn <= 20; prn++) {
    if (random.uniform() > 1 / 3) continue;
    const [satellite, atSeconds] = [`G${String(prn).padStart(2, '0')}`, 300 * Math.round(30 + 228 * random.uniform())];
    const order = [...kinds]
      .map((_, i) => [random.uniform(), `AC${i + 1}`])
      .sort()
      .map(([, center]) => center);
    const kind = choice([...SINGLE_FAULTS, 'handover', 'common gap', 'common drift']);
    const at = (fault, center, more) => faults.push({ kind: fault, center, satellite, atSeconds, ...more });
    if (kind === 'handover') ['leaves', 'enters'].forEach((fault, i) => at(fault, `AC${i + 1}`));
    else if (kind === 'common gap')
      order.forEach((center, i) => at('gap', center, { cycles: i === 0 ? choice([-1, 1, 2]) : 0 }));
    else if (kind === 'common drift')
      order.slice(0, count >> 1).forEach((center) => at('drift', center, { seed: prn }));
    else at(kind, order[0]);
    struck.set(satellite, kind);
  }
  return { kinds, struck, ...badDay(kinds, { seed, faults }) };
}
