import type { Satellite } from '../../gnss/satellites.js';
import { secondsToGpsTime } from '../../gnss/time.js';
import { keep } from '../../limits.js';
import { getOrCreate, mapValues } from '../../math/collections.js';
import { missing } from '../../math/series.js';
import { positionsFrom } from '../../products/orbit.js';
import { antennaModelOf, type Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { SeriesTable } from '../text/series-table.js';
import {
  BASES,
  type Bases,
  FIRST_LINE,
  LIST,
  MISSING_CLOCK,
  OF_ANTENNA,
  RECORD,
  SATELLITE_COUNT,
  SIGMAS,
  TIME_SYSTEM,
} from './layout.js';

/** From below the lowest orbit to beyond the highest navigation satellite. */
const RADIUS_KM = { min: 6400, max: 60_000 };

interface Header {
  version: string;
  epochCount: number;
  frame: string;
  ofAntenna?: boolean;
  timeSystem: string;
  antennaModel?: string;
  hasBroadcastClocks: boolean;
  accuracyMeters: Map<Satellite, number>;
  bases?: Bases;
}

type Flags = Map<Satellite, number[]>;

interface Body {
  table: SeriesTable;
  /** Apart, since most files have none. */
  sigmas: SeriesTable;
  bases?: Bases;
  flags: Record<(typeof FLAGS)[number][0], Flags>;
}

const FLAGS = [
  ['clockEvent', 'E'],
  ['maneuver', 'M'],
  ['clockPredicted', 'P'],
  ['orbitPredicted', 'P'],
] as const;

/** Reads SP3-a to SP3-d. Velocity and correlation records are passed over. */
export function readSp3(scanner: Scanner): Contents {
  const { version, epochCount, frame, ofAntenna, timeSystem, antennaModel, hasBroadcastClocks, accuracyMeters, bases } =
    readHeader(scanner);
  const { table, sigmas, flags } = readBody(scanner, epochCount, bases);
  if (table.epochCount !== epochCount) scanner.note(`${table.epochCount} epochs, but the header says ${epochCount}`);

  const { day, epochs, series } = table.finish();
  const [xs, ys, zs, clockSeconds] = [0, 1, 2, 3].map(series);
  if (xs.size === 0) scanner.fail('malformed', 'the file holds no readable position');
  const shift = secondsToGpsTime(timeSystem, day) ?? NaN;
  const timeline = { day, epochs: epochs.map((seconds) => seconds + shift) };
  const shifted = (flags: Flags): Flags => mapValues(flags, (times) => times.map((seconds) => seconds + shift));
  const predictedIn = (flags: Flags): { predicted?: Flags } => (flags.size > 0 ? { predicted: shifted(flags) } : {});
  const positions = mapValues(xs, (x, satellite) => positionsFrom((axis) => [xs, ys, zs][axis].get(satellite) ?? x));
  const [sx, sy, sz, sigmaSeconds] = [0, 1, 2, 3].map(sigmas.finish().series);
  const sigmaMeters = mapValues(sx, (_, satellite) =>
    positionsFrom((axis) => [sx, sy, sz][axis].get(satellite) ?? missing(epochs.length)),
  );
  return {
    version,
    orbit: {
      ...timeline,
      positions,
      frame,
      ofAntenna,
      accuracyMeters,
      ...(sigmaMeters.size > 0 && { sigmaMeters }),
      maneuvers: shifted(flags.maneuver),
      ...predictedIn(flags.orbitPredicted),
    },
    clock:
      clockSeconds.size > 0
        ? {
            ...timeline,
            clockSeconds,
            ...(sigmaSeconds.size > 0 && { sigmaSeconds }),
            events: shifted(flags.clockEvent),
            antennaModel,
            ...predictedIn(flags.clockPredicted),
            ...(hasBroadcastClocks && { broadcast: true }),
          }
        : undefined,
  };
}

/** Leaves the scanner on the first epoch line. */
function readHeader(scanner: Scanner): Header {
  scanner.next();
  const version = scanner.field(FIRST_LINE.version);
  const epochCount = scanner.number(FIRST_LINE.epochCount);
  const frame = scanner.field(FIRST_LINE.frame);
  const columns = Array.from({ length: LIST.perLine }, (_, i) => LIST.firstColumn + 3 * i);
  const listed: (Satellite | undefined)[] = [];
  const exponents: number[] = [];
  let satelliteCount: number | undefined;
  let timeSystem: string | undefined;
  let bases: Bases | undefined;
  let comments = '';

  while (!scanner.startsWith('* ')) {
    if (!scanner.next()) scanner.cut('in its header');
    if (scanner.startsWith('++')) keep(exponents, ...columns.map((column) => scanner.number([column, column + 2])));
    else if (scanner.startsWith('+')) {
      satelliteCount ??= scanner.number(SATELLITE_COUNT);
      keep(listed, ...columns.map((column) => scanner.satellite(column)));
    } else if (scanner.startsWith('%c'))
      timeSystem ??= scanner.timeSystem(scanner.field(TIME_SYSTEM).replace('ccc', '') || 'GPS');
    else if (scanner.startsWith('%f'))
      bases ??= { position: scanner.number(BASES.position), clock: scanner.number(BASES.clock) };
    else if (scanner.startsWith('/*')) comments += `${scanner.text()} `;
  }

  const count = listed.filter(Boolean).length;
  if (count !== satelliteCount) scanner.note(`${count} satellites listed, but the header says ${satelliteCount ?? 0}`);
  const accuracyMeters = new Map<Satellite, number>();
  listed.forEach((satellite, i) => {
    if (satellite && exponents[i] > 0) accuracyMeters.set(satellite, 2 ** exponents[i] / 1000);
  });
  const antennaModel = antennaModelOf(/PCV:(\S+?)(OL\/AL|\s)/i.exec(comments)?.[1]);
  const hasBroadcastClocks = /\bCLK:BRD\b/.test(comments);
  // Versions a and b have only a placeholder for the time system, and are in GPS time.
  return {
    version,
    epochCount,
    frame,
    ofAntenna: comments.includes(OF_ANTENNA) || undefined,
    timeSystem: timeSystem ?? 'GPS',
    antennaModel,
    hasBroadcastClocks,
    accuracyMeters,
    bases,
  };
}

function readBody(scanner: Scanner, epochCount: number, bases?: Bases): Body {
  const body: Body = {
    table: new SeriesTable(4),
    sigmas: new SeriesTable(SIGMAS.length),
    bases,
    flags: { clockEvent: new Map(), maneuver: new Map(), clockPredicted: new Map(), orbitPredicted: new Map() },
  };
  /** The records of the last epoch, and of the fullest. */
  let count = 0;
  let most = 0;
  let index = -1;
  let seconds = NaN;
  do {
    if (scanner.startsWith('P')) {
      most = Math.max(most, ++count);
      if (index < 0) scanner.skip('its epoch is unreadable');
      else readPosition(scanner, body, index, seconds);
    } else if (scanner.startsWith('*')) {
      scanner.cursor++;
      count = 0;
      const epoch = scanner.nextEpoch();
      index = epoch ? body.table.indexOf(epoch) : -1;
      seconds = epoch ? body.table.secondsOf(epoch) : NaN;
      if (epoch) body.sigmas.indexOf(epoch);
    } else if (scanner.startsWith('EOF') || scanner.text().trim() === 'END OF FILE') {
      if (!scanner.startsWith('EOF')) scanner.note('END OF FILE taken for EOF');
      if (scanner.next()) scanner.note('text after EOF is not read', true);
      return body;
    } else if (!['V', 'EP', 'EV', '/*'].some((type) => scanner.startsWith(type))) scanner.skip('not an SP3 record');
  } while (scanner.next());
  const isWhole = epochCount > 1 && body.table.epochCount === epochCount && count === most && !scanner.unterminated;
  if (!isWhole) scanner.cut('before its EOF line');
  scanner.note('no EOF line, but every epoch is there');
  return body;
}

function readPosition(scanner: Scanner, body: Body, index: number, seconds: number): void {
  const satellite = scanner.satellite(RECORD.satellite[0]);
  const x = scanner.number(RECORD.x);
  const y = scanner.number(RECORD.y);
  const z = scanner.number(RECORD.z);
  // A coordinate of zero is SP3's mark for a bad or absent value.
  const radius = x * y * z === 0 ? 0 : Math.sqrt(x * x + y * y + z * z);
  const length = scanner.end - scanner.start;
  const whole =
    length === RECORD.z[1] || length >= RECORD.clock[1] || /^999999\.?9*$/.test(scanner.field(RECORD.clock));
  if (!satellite || !whole || !(radius === 0 || (radius > RADIUS_KM.min && radius < RADIUS_KM.max))) {
    scanner.skip('unreadable satellite or position');
    return;
  }
  const row = body.table.row(satellite);
  if (!Number.isNaN(row[0][index]) || !Number.isNaN(row[3][index])) {
    scanner.skip('satellite and epoch repeated');
    return;
  }

  if (radius === 0) scanner.note('position marked as missing');
  else {
    row[0][index] = 1e3 * x;
    row[1][index] = 1e3 * y;
    row[2][index] = 1e3 * z;
  }
  const clock = scanner.number(RECORD.clock);
  // Some writers mark a missing clock with zero, as they do a position, and clients read it so.
  if (clock !== 0 && Math.abs(clock) < Math.floor(MISSING_CLOCK)) row[3][index] = 1e-6 * clock;
  else if (Number.isNaN(clock) && scanner.field(RECORD.clock)) scanner.skip('unreadable clock value');
  else scanner.note('clock marked as missing');

  if (length >= SIGMAS[0].columns[0]) readRest(scanner, satellite, body, index, seconds);
}

function readRest(
  scanner: Scanner,
  satellite: Satellite,
  { sigmas, bases, flags }: Body,
  index: number,
  seconds: number,
): void {
  SIGMAS.forEach(({ columns, base, unit }, i) => {
    const exponent = scanner.number(columns);
    if (bases && bases[base] > 1 && exponent > 0) sigmas.row(satellite)[i][index] = unit * bases[base] ** exponent;
  });
  if (scanner.end - scanner.start < RECORD.clockEvent[0]) return;
  for (const [flag, letter] of FLAGS)
    if (scanner.field(RECORD[flag]) === letter) getOrCreate(flags[flag], satellite, () => []).push(seconds);
  if (scanner.field(RECORD.clockPredicted) === 'P' || scanner.field(RECORD.orbitPredicted) === 'P')
    scanner.note('record marked as predicted');
}
