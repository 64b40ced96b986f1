import { getOrCreate, mapValues, missing } from '../../collections.js';
import { norm, vectorFrom, type Vector } from '../../geometry/vector.js';
import { parseSatellite, type Satellite } from '../../gnss/satellites.js';
import { epochOf, secondsFrom, secondsToGpsTime, type Day } from '../../gnss/time.js';
import type { Observations } from '../../products/observations.js';
import type { Contents } from '../contents.js';
import { numbersOf, type Scanner } from '../text/scanner.js';
import { Expander, patched } from './compact.js';

type Header = Pick<Observations, 'station' | 'antenna' | 'eccentricityMeters' | 'approximate'> & {
  version: string;
  compact: boolean;
  timeSystem: string;
  types: Map<string, string[]>;
};

type Gathered = Map<string, { indices: number[]; values: number[]; slips: number[] }>;

/** Finer data are thinned to this, which is all that a validation needs. */
const SAMPLING_SECONDS = 30;
const MAX_EPOCHS = 10 * 2880;
const [FIELD_WIDTH, SATELLITES_COLUMN] = [16, 41];

/** Reads the codes and phases of RINEX 3 and 4, plain or compact. */
export function readRinexObservations(scanner: Scanner): Contents {
  const { version, compact, timeSystem, types, ...site } = readHeader(scanner);
  const gathered = new Map<Satellite, Gathered>();
  const epochs: number[] = [];
  let [day, line]: [Day, string] = [NaN, ''];
  let expanders = new Map<string, Expander>();
  const nextLine = (): string => (scanner.next(true) ? scanner.text() : scanner.cut('in the middle of an epoch'));

  while (scanner.next()) {
    const isWhole = scanner.startsWith('>');
    if (!isWhole && !(compact && line)) scanner.fail('malformed', 'an epoch line was expected here');
    line = isWhole ? scanner.text() : patched(line, scanner.text());
    const [flag, count] = [Number(line[31]), Number(line.slice(32, 35))];
    if (flag > 1) {
      for (let i = 0; i < count; i++)
        if (/ANTENNA: DELTA|ANT # \/ TYPE|OBS TYPES/.test(nextLine()))
          scanner.fail('malformed', 'the antenna or the observables change within the file', 'Split it there.');
      continue;
    }
    const epoch = epochOf(numbersOf(line.slice(1, 29).trim().split(/ +/)));
    if (!epoch || line.length < 35 || !Number.isInteger(count + flag))
      return scanner.fail('malformed', 'the epoch line is unreadable');
    if (Number.isNaN(day)) day = epoch.day;
    const seconds = secondsFrom(day, epoch) + (secondsToGpsTime(timeSystem, day) ?? NaN);
    const isKept = seconds % SAMPLING_SECONDS === 0 && !(seconds <= epochs[epochs.length - 1]);
    const index = epochs.length;
    if (!isKept) scanner.note(`epoch passed over: repeated, or not on a ${SAMPLING_SECONDS} s mark of GPS time`);
    else if (epochs.push(seconds) > MAX_EPOCHS)
      scanner.fail('too-large', 'it has over ten days of epochs', 'Split it by day.');

    const earlier = isWhole ? undefined : expanders;
    expanders = new Map();
    // The receiver's clock offset has a line of its own.
    if (compact) nextLine();
    for (let i = 0; i < count; i++) {
      const text = nextLine();
      const name = compact ? line.slice(SATELLITES_COLUMN + 3 * i, SATELLITES_COLUMN + 3 * i + 3) : text.slice(0, 3);
      const [satellite, own] = [parseSatellite(name), types.get(name[0])];
      if (!satellite || !own)
        return scanner.fail('malformed', `"${name}" is no satellite of a system that the header has`);
      // Any first digits of a difference would read as a number.
      if (compact && scanner.unterminated) scanner.note('the last line has no end, and may be cut', true);
      const expander = compact ? getOrCreate(expanders, name, () => earlier?.get(name) ?? new Expander()) : undefined;
      const values = expander ? expander.next(scanner, own.length) : plainValues(scanner, own.length);
      if (!values) return scanner.fail('malformed', 'the observations are unreadable');
      const tracked = getOrCreate(gathered, satellite, (): Gathered => new Map());
      own.forEach((signal, k) => {
        // RINEX writes what is missing as a blank or as zero.
        if (!values[k] || !'CL'.includes(signal[0])) return;
        const series = getOrCreate(tracked, signal, () => ({ indices: [], values: [], slips: [] }));
        const lossOfLock = expander ? expander.flags[2 * k] : text[FIELD_WIDTH * (k + 1) + 1];
        if (Number(lossOfLock) % 2 === 1 || flag === 1) series.slips.push(index);
        if (!isKept) return;
        series.indices.push(index);
        series.values.push(values[k]);
      });
    }
  }
  const signals = mapValues(gathered, (own) =>
    mapValues(own, ({ indices, values: given, slips }) => {
      const values = missing(epochs.length);
      indices.forEach((t, i) => (values[t] = given[i]));
      return { values, slips };
    }),
  );
  return { version, observations: { ...site, day, epochs: Float64Array.from(epochs), signals } };
}

function plainValues(scanner: Scanner, count: number): number[] | undefined {
  const values: number[] = [];
  for (let first = 4; values.length < count; first += FIELD_WIDTH) {
    const text = scanner.field([first, first + 13]);
    if (text && !/^-?\d*\.\d{3}$/.test(text)) return undefined;
    values.push(text ? Number(text) : NaN);
  }
  return values;
}

function readHeader(scanner: Scanner): Header {
  const header: Header = {
    version: '',
    compact: false,
    timeSystem: 'GPS',
    types: new Map(),
    station: '',
    antenna: '',
    eccentricityMeters: [NaN, NaN, NaN],
  };
  const three = (): Vector => vectorFrom((i) => scanner.number([14 * i + 1, 14 * i + 14]));
  let system = '';
  while (scanner.next()) {
    const label = scanner.field([61, 80]);
    if (label.startsWith('CRINEX VERS')) header.compact = true;
    else if (label === 'RINEX VERSION / TYPE') {
      header.version = scanner.field([1, 9]);
      if (!/^[34]\./.test(header.version))
        scanner.fail('malformed', `RINEX ${header.version} is not read`, 'Convert it to version 3 or 4.');
    } else if (label === 'MARKER NAME') header.station = scanner.field([1, 60]);
    else if (label === 'ANT # / TYPE')
      header.antenna = scanner.field([21, 36]).padEnd(16) + (scanner.field([37, 40]) || 'NONE');
    else if (label === 'APPROX POSITION XYZ') header.approximate = norm(three()) > 0 ? three() : undefined;
    else if (label === 'ANTENNA: DELTA H/E/N') header.eccentricityMeters = vectorFrom((i) => three()[2 - i]);
    else if (label === 'TIME OF FIRST OBS') header.timeSystem = scanner.timeSystem(scanner.field([49, 51]) || 'GPS');
    else if (label === 'SYS / SCALE FACTOR' && scanner.number([3, 6]) > 1)
      scanner.fail('malformed', 'scale factors are not read', 'Convert the file without them.');
    else if (label === 'SYS / # / OBS TYPES') {
      system = scanner.field([1, 1]) || system;
      // Version 3.02 has BeiDou's B1I on band 1.
      const names = scanner
        .field([7, 60])
        .split(/ +/)
        .map((name) => (system === 'C' && header.version === '3.02' ? name.replace('1', '2') : name));
      getOrCreate(header.types, system, () => []).push(...names);
    } else if (label === 'END OF HEADER') return header;
  }
  return scanner.cut('in its header');
}
