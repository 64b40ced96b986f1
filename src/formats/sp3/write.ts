import type { Satellite } from '../../gnss/satellites.js';
import { calendarOf, DAY_SECONDS, normalize } from '../../gnss/time.js';
import { chunks, getOrCreate, sortedUnique } from '../../math/collections.js';
import { matchEpochs, missing, pick } from '../../math/series.js';
import type { ClockProduct } from '../../products/clock.js';
import type { OrbitProduct } from '../../products/orbit.js';
import { epochsFrom, samplingSeconds } from '../../products/timeline.js';
import { BLANK, LINE_FEED } from '../text/ascii.js';
import {
  calendarText,
  type Columns,
  commentsWithContact,
  fitted,
  linesToBytes,
  type Provenance,
  satelliteField,
  widthOf,
} from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { joined, type Pieces, inPieces } from '../text/pieces.js';
import { writeFixed, writeWhole } from '../text/write-numbers.js';
import { type Bases, LIST, MISSING_CLOCK, OF_ANTENNA, RECORD, SIGMAS } from './layout.js';

const MIN_COMMENTS = 4;
const LINE_WIDTH = 80;
const FIELD_WIDTH = widthOf(RECORD.x);
/** Those of the IGS. */
const OUR_BASES: Bases = { position: 1.25, clock: 1.025 };

const LOG_BASES = SIGMAS.map(({ base }) => Math.log(OUR_BASES[base]));

/** SP3-d wants an interval above zero even for a single epoch. This is the one in the name of a stream's file. */
const SINGLE_EPOCH_SECONDS = 30;

/** Writes SP3-d, with the clock's values where its epochs meet the orbit's. */
export const writeSp3 = (orbit: OrbitProduct, clock: ClockProduct | undefined, provenance: Provenance): Buffer =>
  joined(sp3Pieces(orbit, clock, provenance));

export function sp3Pieces(orbit: OrbitProduct, clock: ClockProduct | undefined, provenance: Provenance): Pieces {
  const { day, epochs } = orbit;
  const clockIndices = matchEpochs(clock ? epochsFrom(day, clock) : new Float64Array(), epochs);
  const absent = missing(epochs.length);
  const onEpochs = (values?: Float64Array): Float64Array => (values ? pick(values, clockIndices) : absent);
  const rows = Array.from(orbit.positions, ([satellite, positions]): Row => ({
    name: Buffer.from(`P${satelliteField(satellite)}`),
    values: [...positions, onEpochs(clock?.clockSeconds.get(satellite))],
    sigmas: [
      ...(orbit.sigmaMeters?.get(satellite) ?? [absent, absent, absent]),
      onEpochs(clock?.sigmaSeconds?.get(satellite)),
    ],
    flags: flagsOf(satellite, orbit, clock),
  }));
  const writeEpoch = (out: Buffer, at: number, t: number): number => {
    at += out.write(`*  ${calendarText({ day, seconds: epochs[t] }, 8)}\n`, at);
    for (const row of rows) at = writeRecord(out, at, row, t);
    return at;
  };
  const header = linesToBytes(headerLines(orbit, clock?.antennaModel, provenance));
  return inPieces(
    header,
    { epochCount: epochs.length, epochBytes: (rows.length + 1) * (LINE_WIDTH + 1), writeEpoch },
    'EOF\n',
  );
}

interface Row {
  name: Buffer;
  /** Both are of x, y, z and the clock. */
  values: Float64Array[];
  sigmas: Float64Array[];
  /** By epoch, the columns and their letters. */
  flags: Map<number, [Columns, string][]>;
}

function writeRecord(out: Buffer, start: number, { name, values, sigmas, flags }: Row, t: number): number {
  out.set(name, start);
  let at = start + name.length;
  for (let i = 0; i < 4; i++, at += FIELD_WIDTH) {
    const value = i < 3 ? values[i][t] / 1e3 : 1e6 * values[i][t];
    writeFixed(out, at, Number.isNaN(value) ? (i < 3 ? 0 : MISSING_CLOCK) : notZero(value), FIELD_WIDTH, 6);
    const { columns, unit, last } = SIGMAS[i];
    const exponent = Math.round(Math.log(sigmas[i][t] / unit) / LOG_BASES[i]);
    if (!Number.isNaN(exponent)) writeWhole(out, start + columns[1], Math.max(1, Math.min(last, exponent)));
  }
  flags.get(t)?.forEach(([[column], letter]) => out.write(letter, start + column - 1));
  for (at = start + LINE_WIDTH; out[at - 1] === BLANK;) at--;
  out[at] = LINE_FEED;
  return at + 1;
}

/** A flag stands on the first epoch at or after its event. */
function flagsOf(
  satellite: Satellite,
  { day, epochs, maneuvers, predicted }: OrbitProduct,
  clock?: ClockProduct,
): Row['flags'] {
  const flags: Row['flags'] = new Map();
  const mark = (columns: Columns, letter: string, times: readonly number[] = []): void => {
    let t = 0;
    for (const at of Float64Array.from(times).sort()) {
      while (epochs[t] < at) t++;
      getOrCreate(flags, t, () => []).push([columns, letter]);
    }
  };
  const shift = ((clock?.day ?? day) - day) * DAY_SECONDS;
  const within = (times: readonly number[] = []): number[] =>
    times.map((at) => at + shift).filter((at) => at >= epochs[0]);
  mark(RECORD.clockEvent, 'E', within(clock?.events?.get(satellite)));
  mark(RECORD.clockPredicted, 'P', within(clock?.predicted?.get(satellite)));
  mark(RECORD.maneuver, 'M', maneuvers?.get(satellite));
  mark(RECORD.orbitPredicted, 'P', predicted?.get(satellite));
  return flags;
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
  const comments = [provenance.program, ...commentsWithContact(provenance)];
  if (orbit.ofAntenna) comments.unshift(OF_ANTENNA);
  if (antennaModel) comments.push(`PCV:${antennaModel.toUpperCase()}`);
  while (comments.length < MIN_COMMENTS) comments.push('');

  return [
    `#dP${calendarText(first, 8)} ${fixed(orbit.epochs.length, 7)} ORBIT ${fitted(orbit.frame, 5)} HLM ` +
      provenance.agency.padStart(4),
    `## ${fixed(week, 4)} ${fixed(dayOfWeek * DAY_SECONDS + first.seconds, 15, 8)} ` +
      `${fixed(samplingSeconds(orbit.epochs) || SINGLE_EPOCH_SECONDS, 14, 8)} ${first.day} ${fixed(first.seconds / DAY_SECONDS, 15, 13)}`,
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
