import type { Satellite } from '../../gnss/satellites.js';
import { calendarOf, DAY_SECONDS, normalize } from '../../gnss/time.js';
import { chunks, sortedUnique } from '../../math/collections.js';
import { matchEpochs, missing, pick } from '../../math/series.js';
import type { ClockProduct } from '../../products/clock.js';
import type { OrbitProduct, Positions } from '../../products/orbit.js';
import { epochsFrom, flagsFrom, samplingSeconds } from '../../products/timeline.js';
import { calendarText, fitted, linesToBytes, type Columns, type Provenance } from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { LIST, MISSING_CLOCK, RECORD } from './layout.js';

const MIN_COMMENTS = 4;

/** Writes SP3-d, with the clock's values where its epochs meet the orbit's. */
export function writeSp3(orbit: OrbitProduct, clock: ClockProduct | undefined, provenance: Provenance): Buffer {
  const { day, epochs } = orbit;
  const clockIndices = matchEpochs(clock ? epochsFrom(day, clock) : new Float64Array(), epochs);
  const records = Array.from(orbit.positions, ([satellite, positions]) => {
    const given = clock?.clockSeconds.get(satellite);
    const clocks = given ? pick(given, clockIndices) : missing(epochs.length);
    const lines = Array.from(clocks, (seconds, t) => recordLine(satellite, positions, t, seconds));
    flag(lines, epochs, clock ? flagsFrom(day, clock, clock.events?.get(satellite)) : [], RECORD.clockEvent, 'E');
    flag(lines, epochs, orbit.maneuvers?.get(satellite) ?? [], RECORD.maneuver, 'M');
    return lines;
  });
  const blocks = Array.from(epochs, (seconds, t) =>
    [`*  ${calendarText({ day, seconds }, 8)}`, ...records.map((lines) => lines[t])].join('\n'),
  );
  return linesToBytes([...headerLines(orbit, clock?.antennaModel, provenance), ...blocks, 'EOF']);
}

function recordLine(satellite: Satellite, positions: Positions, t: number, clockSeconds: number): string {
  let line = `P${satellite}`;
  for (const axis of positions) line += fixed(Number.isNaN(axis[t]) ? 0 : notZero(axis[t] / 1e3), 14, 6);
  const microseconds = Number.isNaN(clockSeconds) ? MISSING_CLOCK : 1e6 * clockSeconds;
  // Readers take a clock of zero for a missing one.
  return line + fixed(notZero(microseconds), 14, 6);
}

/** A flag stands on the first epoch at or after its event. */
function flag(
  lines: string[],
  epochs: Float64Array,
  times: readonly number[],
  [column]: Columns,
  letter: string,
): void {
  for (const t of new Set(times.map((at) => epochs.findIndex((seconds) => at <= seconds))))
    if (t >= 0) lines[t] = lines[t].padEnd(column - 1) + letter;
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
    '%f  1.2500000  1.025000000  0.00000000000  0.000000000000000',
    '%f  0.0000000  0.000000000  0.00000000000  0.000000000000000',
    ...Array<string>(2).fill('%i    0    0    0    0      0      0      0      0         0'),
    ...comments.map((comment) => `/* ${fitted(comment, 77)}`),
  ];
}

/** Zero would mean that the value is missing, so the least that the format can tell stands for it. */
const notZero = (value: number): number => (Math.abs(value) < 1e-6 ? (value < 0 ? -1e-6 : 1e-6) : value);
