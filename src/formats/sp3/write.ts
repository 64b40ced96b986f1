import type { Satellite } from '../../gnss/satellites.js';
import { calendarOf, DAY_SECONDS, normalize } from '../../gnss/time.js';
import { chunks, sortedUnique } from '../../math/collections.js';
import { matchEpochs, missing, pick } from '../../math/series.js';
import type { ClockProduct } from '../../products/clock.js';
import type { OrbitProduct, Positions } from '../../products/orbit.js';
import { epochsFrom, samplingSeconds } from '../../products/timeline.js';
import { calendarText, type Columns, fitted, linesToBytes, type Provenance, widthOf } from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { type Bases, LIST, MISSING_CLOCK, OF_ANTENNA, RECORD, SIGMAS } from './layout.js';

const MIN_COMMENTS = 4;
/** Those of the IGS. */
const OUR_BASES: Bases = { position: 1.25, clock: 1.025 };

/** Writes SP3-d, with the clock's values where its epochs meet the orbit's. */
export function writeSp3(orbit: OrbitProduct, clock: ClockProduct | undefined, provenance: Provenance): Buffer {
  const { day, epochs } = orbit;
  const clockIndices = matchEpochs(clock ? epochsFrom(day, clock) : new Float64Array(), epochs);
  const records = Array.from(orbit.positions, ([satellite, positions]) => {
    const [clocks, clockSigmas] = [clock?.clockSeconds, clock?.sigmaSeconds].map((series) => {
      const given = series?.get(satellite);
      return given ? pick(given, clockIndices) : missing(epochs.length);
    });
    const sigmas = [0, 1, 2].map((axis) => orbit.sigmaMeters?.get(satellite)?.[axis]).concat(clockSigmas);
    const flags = new Map<number, string>();
    const shift = ((clock?.day ?? day) - day) * DAY_SECONDS;
    const within = (times: readonly number[] = []): number[] =>
      times.map((at) => at + shift).filter((at) => at >= epochs[0]);
    flag(flags, epochs, within(clock?.events?.get(satellite)), RECORD.clockEvent, 'E');
    flag(flags, epochs, within(clock?.predicted?.get(satellite)), RECORD.clockPredicted, 'P');
    flag(flags, epochs, orbit.maneuvers?.get(satellite) ?? [], RECORD.maneuver, 'M');
    flag(flags, epochs, orbit.predicted?.get(satellite) ?? [], RECORD.orbitPredicted, 'P');
    return (t: number): string => {
      const line = withSigmas(recordLine(satellite, positions, t, clocks[t]), sigmas, t);
      const letters = flags.get(t);
      return letters ? line + letters.slice(line.length) : line;
    };
  });
  const blocks = Array.from(epochs, (seconds, t) =>
    linesToBytes([`*  ${calendarText({ day, seconds }, 8)}`, ...records.map((lineAt) => lineAt(t))]),
  );
  return Buffer.concat([
    linesToBytes(headerLines(orbit, clock?.antennaModel, provenance)),
    ...blocks,
    linesToBytes(['EOF']),
  ]);
}

function recordLine(satellite: Satellite, positions: Positions, t: number, clockSeconds: number): string {
  let line = `P${satellite}`;
  for (const axis of positions) line += fixed(Number.isNaN(axis[t]) ? 0 : notZero(axis[t] / 1e3), 14, 6);
  const microseconds = Number.isNaN(clockSeconds) ? MISSING_CLOCK : 1e6 * clockSeconds;
  // Readers take a clock of zero for a missing one.
  return line + fixed(notZero(microseconds), 14, 6);
}

function withSigmas(record: string, sigmas: readonly (Float64Array | undefined)[], t: number): string {
  return SIGMAS.reduce((line, { columns, base, unit, last }, i) => {
    const exponent = Math.round(Math.log((sigmas[i]?.[t] ?? NaN) / unit) / Math.log(OUR_BASES[base]));
    return Number.isNaN(exponent)
      ? line
      : line.padEnd(columns[0] - 1) + String(Math.max(1, Math.min(last, exponent))).padStart(widthOf(columns));
  }, record);
}

/** A flag stands on the first epoch at or after its event. */
function flag(
  flags: Map<number, string>,
  epochs: Float64Array,
  times: readonly number[],
  [column]: Columns,
  letter: string,
): void {
  let t = 0;
  for (const at of Float64Array.from(times).sort()) {
    while (epochs[t] < at) t++;
    const before = flags.get(t) ?? '';
    if (before.length < column) flags.set(t, before.padEnd(column - 1) + letter);
  }
}

function headerLines(orbit: OrbitProduct, antennaModel: string | undefined, provenance: Provenance): string[] {
  const first = normalize({ day: orbit.day, seconds: orbit.epochs[0] });
  const { week, dayOfWeek } = calendarOf(first.day);
  const satellites = [...orbit.positions.keys()];
  const systems = sortedUnique(satellites.map((satellite) => satellite[0]));
  const exponents = satellites.map((satellite) => {
    const meters = orbit.accuracyMeters?.get(satellite);
    return fixed(meters === undefined ? 0 : Math.max(1, Math.round(Math.log2(1e3 * meters))), 3);
  });
  // RTKLIB counts these lines instead of recognizing them.
  const slots = LIST.perLine * Math.max(LIST.minLines, Math.ceil(satellites.length / LIST.perLine));
  const list = (fields: string[]): string[] =>
    chunks(
      Array.from({ length: slots }, (_, i) => fields.at(i) ?? '  0'),
      LIST.perLine,
    ).map((line) => line.join(''));
  const comments = [provenance.program, ...provenance.comments];
  if (orbit.ofAntenna) comments.unshift(OF_ANTENNA);
  if (antennaModel) comments.push(`PCV:${antennaModel.toUpperCase()}`);
  while (comments.length < MIN_COMMENTS) comments.push('');

  return [
    `#dP${calendarText(first, 8)} ${fixed(orbit.epochs.length, 7)} ORBIT ${fitted(orbit.frame, 5)} HLM ` +
      provenance.agency.padStart(4),
    `## ${fixed(week, 4)} ${fixed(dayOfWeek * DAY_SECONDS + first.seconds, 15, 8)} ` +
      `${fixed(samplingSeconds(orbit.epochs) || 0, 14, 8)} ${first.day} ${fixed(first.seconds / DAY_SECONDS, 15, 13)}`,
    ...list(satellites).map((names, i) => `+  ${i === 0 ? fixed(satellites.length, 3) : '   '}   ${names}`),
    ...list(exponents).map((accuracies) => `++       ${accuracies}`),
    `%c ${systems.length > 1 ? 'M' : systems[0]}  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    `%f ${fixed(OUR_BASES.position, 10, 7)} ${fixed(OUR_BASES.clock, 12, 9)}  0.00000000000  0.000000000000000`,
    '%f  0.0000000  0.000000000  0.00000000000  0.000000000000000',
    ...Array<string>(2).fill('%i    0    0    0    0      0      0      0      0         0'),
    ...comments.map((comment) => `/* ${fitted(comment, 77)}`),
  ];
}

/** Zero would mean that the value is missing, so the least that the format can tell stands for it. */
const notZero = (value: number): number => (Math.abs(value) < 1e-6 ? (value < 0 ? -1e-6 : 1e-6) : value);
