// Judges a product as a receiver would meet it, signal by signal, with none of the product's own conversions.

const C = 299792458;
const BANDS = {
  G: { hz: [1575.42e6, 1227.6e6], signals: ['C1W', 'C2W', 'L1W', 'L2W'] },
  E: { hz: [1575.42e6, 1176.45e6], signals: ['C1C', 'C5Q', 'L1C', 'L5Q'] },
  C: { hz: [1561.098e6, 1268.52e6], signals: ['C2I', 'C6I', 'L2I', 'L6I'] },
  J: { hz: [1575.42e6, 1227.6e6], signals: ['C1C', 'C2L', 'L1C', 'L2L'] },
};

export const wrap = (cycles) => cycles - Math.round(cycles);
export const present = (values) => Array.from(values).filter(Number.isFinite);
export const mean = (values) => present(values).reduce((sum, value) => sum + value, 0) / present(values).length;
export const rms = (values) => Math.sqrt(mean(Array.from(values, (value) => value * value)));
export const largest = (values) => present(values).reduce((most, value) => Math.max(most, Math.abs(value)), -Infinity);

export function median(values) {
  const sorted = present(values).sort((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export function commonFraction(cycles) {
  const [sin, cos] = [Math.sin, Math.cos].map((part) => mean(cycles.map((value) => part(2 * Math.PI * value))));
  const rough = Math.atan2(sin, cos) / (2 * Math.PI);
  return rough + mean(cycles.map((value) => wrap(value - rough)));
}

export const osbOf = ({ biases }, satellite, signal) =>
  [biases ?? []]
    .flat()
    .flatMap(({ records }) => records)
    .find((record) => record.satellite === satellite && record.signal === signal)?.valueSeconds ?? NaN;

/** At each clock epoch of `a`, its clock less that of `b`, each corrected for its own orbit; in seconds. */
export function clockDifference(a, b, satellite) {
  const [ours, other] = [a, b].map(({ clock }) => clock.clockSeconds.get(satellite));
  const indexIn = (epochs) => new Map(Array.from(epochs, (seconds, i) => [seconds, i]));
  const [clockIndex, orbitA, orbitB] = [b.clock, a.orbit, b.orbit].map(({ epochs }) => indexIn(epochs));
  const radius = ({ orbit }, i) => Math.hypot(...orbit.positions.get(satellite).map((axis) => axis[i]));
  const radial = (seconds) => radius(a, orbitA.get(seconds)) - radius(b, orbitB.get(seconds));
  return Array.from(a.clock.epochs, (seconds, t) => {
    const [before, part] = [seconds - (seconds % 300), (seconds % 300) / 300];
    const meters = part === 0 ? radial(before) : (1 - part) * radial(before) + part * radial(before + 300);
    return ours[t] - other[clockIndex.get(seconds)] - meters / C;
  });
}

/** At each clock epoch, how many gaps in a phase bias lie before it. */
function intervalsOf({ biases, clock }, satellite, signal) {
  const rows = [biases]
    .flat()
    .flatMap(({ records }) => records.filter((row) => row.satellite === satellite && row.signal === signal));
  const starts = rows.slice(1).flatMap(({ start }, k) => (start > rows[k].end ? start : []));
  return Array.from(clock.epochs, (seconds) => starts.filter((start) => start <= seconds).length);
}

/**
 * For the satellites of a system that both products can fix: the widelane's distance from an integer, and the phase
 * clock's error in picoseconds. One integer per satellite and interval of its phase biases is allowed, so a slip shows in full.
 */
export function judge(product, reference, system) {
  const { hz, signals } = BANDS[system];
  const [f1, f2] = hz;
  const rows = [...product.clock.clockSeconds.keys()]
    .filter((satellite) => satellite[0] === system)
    .map((satellite) => {
      const [c1, c2, l1, l2] = signals.map((s) => osbOf(product, satellite, s) - osbOf(reference, satellite, s));
      const wide = f1 * l1 - f2 * l2 - ((f1 - f2) * (f1 * c1 + f2 * c2)) / (f1 + f2);
      return { satellite, wide, c1, c2, l1, l2 };
    })
    .filter(({ wide }) => Number.isFinite(wide));
  const wideOffset = commonFraction(rows.map(({ wide }) => wide));
  const ionosphereFree = (first, second) => (f1 * f1 * first - f2 * f2 * second) / (f1 * f1 - f2 * f2);

  const series = rows.map(({ satellite, wide, l1, l2 }) => {
    // The receiver's widelane integer goes into its second frequency.
    const bias = ionosphereFree(l1, l2 + Math.round(wide - wideOffset) / f2);
    return clockDifference(product, reference, satellite).map((seconds) => (seconds - bias) * (f1 + f2));
  });
  const offsets = series[0].map((_, t) => commonFraction(series.map((cycles) => cycles[t])));
  const rough = series.map((cycles) => cycles.map((value, t) => value - offsets[t]));
  const common = offsets.map((_, t) =>
    Math.round(median(rough.map((cycles) => cycles[t] - cycles.find(Number.isFinite)))),
  );

  return new Map(
    rows.map(({ satellite, wide, c1, c2 }, i) => {
      const cycles = rough[i].map((value, t) => value - common[t]);
      const intervals = intervalsOf(product, satellite, signals[2]);
      const integers = [...new Set(intervals)].map((k) =>
        Math.round(median(cycles.filter((_, t) => intervals[t] === k))),
      );
      const errorsPs = cycles.map((value, t) => (1e12 * (value - integers[intervals[t]])) / (f1 + f2));
      const codeSeconds = mean(clockDifference(product, reference, satellite)) - ionosphereFree(c1, c2);
      return [satellite, { widelaneCycles: wrap(wide - wideOffset), errorsPs, rmsPs: rms(errorsPs), codeSeconds }];
    }),
  );
}

export const column = (verdicts, key) => Array.from(verdicts.values(), (verdict) => verdict[key]);

/**
 * What a receiver that keeps its ambiguities sees at the midnight between two products, in cycles and not wrapped.
 * Its clock takes up the step that the code observations show.
 */
export function midnightJumps(before, after, system) {
  const { hz, signals } = BANDS[system];
  const [f1, f2] = hz;
  const ionosphereFree = (first, second) => (f1 * f1 * first - f2 * f2 * second) / (f1 * f1 - f2 * f2);
  const ranges = (product, satellite, index) => {
    const radius = Math.hypot(...product.orbit.positions.get(satellite).map((axis) => axis.at(index)));
    const clock = product.clock.clockSeconds.get(satellite).at(index);
    return signals.map((signal) => radius / C - clock + osbOf(product, satellite, signal));
  };
  const rows = [...after.clock.clockSeconds.keys()]
    .filter((satellite) => satellite[0] === system && before.clock.clockSeconds.has(satellite))
    .map((satellite) => {
      const [old, fresh] = [ranges(before, satellite, -1), ranges(after, satellite, 0)];
      const [c1, c2, l1, l2] = fresh.map((value, i) => value - old[i]);
      const wide = f1 * l1 - f2 * l2 - ((f1 - f2) * (f1 * c1 + f2 * c2)) / (f1 + f2);
      return { satellite, wide, code: ionosphereFree(c1, c2), phase: ionosphereFree(l1, l2) };
    });
  const step = median(rows.map(({ code }) => code));
  return new Map(
    rows
      .filter(({ wide }) => Number.isFinite(wide))
      .map(({ satellite, wide, phase }) => [satellite, { wide, narrow: (phase - step) * (f1 + f2) }]),
  );
}

const MEGAHERTZ = {
  G: { 1: 1575.42, 2: 1227.6, 5: 1176.45 },
  E: { 1: 1575.42, 5: 1176.45, 6: 1278.75, 7: 1207.14, 8: 1191.795 },
  C: { 1: 1575.42, 2: 1561.098, 5: 1176.45, 6: 1268.52, 7: 1207.14 },
};
export const hertzOf = (satellite, signal) => 1e6 * MEGAHERTZ[satellite[0]][signal[1]];

/** A signal's OSB at a second of the day, slope included. */
export function osbAt({ biases }, satellite, signal, seconds) {
  const records = [biases]
    .flat()[0]
    .records.filter((record) => record.satellite === satellite && record.signal === signal);
  const record = records.find(({ start, end }) => start <= seconds && seconds < end);
  return record ? record.valueSeconds + (record.slope ?? 0) * (seconds - (record.start + record.end) / 2) : NaN;
}

/**
 * Simulates what a receiver observes of the true satellites on two signals, corrects that with the product, and returns
 * the distances of the between-satellite widelanes and narrowlanes from integers, every two hours or so.
 */
export function pairResiduals(product, truth, satellites, [a, b]) {
  const [fa, fb] = [a, b].map((signal) => hertzOf(satellites[0], signal));
  const clocks = satellites.map((satellite) => clockDifference(product, truth, satellite));
  const epochs = [...product.clock.epochs.keys()].filter((t) => product.clock.epochs[t] % 7500 === 0);
  const residuals = epochs.flatMap((t) => {
    const seconds = product.clock.epochs[t];
    const rows = satellites.map((satellite, s) => {
      const ionosphere = (hz) => (20e-9 + 1e-9 * s) * (1575.42e6 / hz) ** 2;
      const left = (signal) =>
        osbAt(truth, satellite, signal, seconds) - osbAt(product, satellite, signal, seconds) + clocks[s][t];
      const [ca, cb] = [left(`C${a.slice(1)}`) + ionosphere(fa), left(`C${b.slice(1)}`) + ionosphere(fb)];
      const [la, lb] = [left(a) - ionosphere(fa) + (7 * s) / fa, left(b) - ionosphere(fb) - (3 * s) / fb];
      return {
        wide: fa * la - fb * lb - ((fa - fb) * (fa * ca + fb * cb)) / (fa + fb),
        free: (fa * fa * la - fb * fb * lb) / (fa - fb),
      };
    });
    return rows.slice(1).map(({ wide, free }) => {
      const integer = Math.round(wide - rows[0].wide);
      return { wide: wide - rows[0].wide - integer, narrow: wrap(free - rows[0].free - (fb / (fa - fb)) * integer) };
    });
  });
  return Object.fromEntries(
    ['wide', 'narrow'].map((key) => [key, Math.max(...residuals.map((row) => Math.abs(row[key])))]),
  );
}
