import { parseSatellite, type Satellite } from '../../gnss/satellites.js';
import { epochOf, secondsFrom, secondsToGpsTime, type Day } from '../../gnss/time.js';
import { limitSeries } from '../../limits.js';
import { getOrCreate, mapValues } from '../../math/collections.js';
import { missing } from '../../math/series.js';
import { norm, vectorFrom, type Vector } from '../../math/vector.js';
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
/** The bits of the loss-of-lock indicator. */
const [LOST_LOCK, HALF_CYCLE] = [1, 2];
/** A file of one system need not name its time, and RINEX means UTC by GLO. */
const OWN_TIMES: Partial<Record<string, string>> = { C: 'BDT', R: 'GLO' };
const [FIELD_WIDTH, SATELLITES_COLUMN, TYPES_PER_LINE] = [16, 41, 13];

/** Reads the codes and phases of RINEX 3 and 4, plain or compact. */
export function readRinexObservations(scanner: Scanner): Contents {
  const { version, compact, timeSystem, types, ...site } = readHeader(scanner);
  const gathered = new Map<Satellite, Gathered>();
  const epochs: number[] = [];
  let [day, line]: [Day, string] = [NaN, ''];
  let seriesCount = 0;
  let expanders = new Map<string, Expander>();
  const nextLine = (): string => (scanner.next(true) ? scanner.text() : scanner.cut('in the middle of an epoch'));

  while (scanner.next()) {
    // Compact RINEX reserves such lines for later use.
    if (compact && scanner.startsWith('&')) continue;
    const isWhole = scanner.startsWith('>');
    if (!isWhole && !(compact && line)) scanner.fail('malformed', 'an epoch line was expected here');
    line = isWhole ? scanner.text() : patched(line, scanner.text());
    const [flag, count] = [Number(line[31]), Number(line.slice(32, 35))];
    if (flag === 2 || flag === 3) scanner.fail('malformed', 'the antenna moves within the file', 'Split it there.');
    if (flag > 1) {
      if (flag === 6) scanner.note('list of repaired cycle slips passed over');
      else if (flag > 6) scanner.fail('malformed', `the epoch flag ${flag} is unknown`);
      for (let i = 0; i < count; i++) {
        const text = nextLine();
        if (/ANTENNA: DELTA|ANT # \/ TYPE|OBS TYPES/.test(text.slice(60)))
          scanner.fail('malformed', 'the antenna or the observables change within the file', 'Split it there.');
        refuseCorrected(scanner);
      }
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

    // A power failure also ends the arcs of satellites that are not back yet.
    if (flag === 1)
      for (const own of gathered.values())
        for (const { slips } of own.values()) if (slips.at(-1) !== index) slips.push(index);

    const earlier = isWhole ? undefined : expanders;
    expanders = new Map();
    const seen = new Set<Satellite>();
    // The receiver's clock offset has a line of its own.
    if (compact) nextLine();
    for (let i = 0; i < count; i++) {
      const text = nextLine();
      const name = compact ? line.slice(SATELLITES_COLUMN + 3 * i, SATELLITES_COLUMN + 3 * i + 3) : text.slice(0, 3);
      const [satellite, own] = [parseSatellite(name), types.get(name[0])];
      if (!satellite || !own)
        return scanner.fail('malformed', `"${name}" is no satellite of a system that the header has`);
      // Any first digits of a difference would read as a number.
      if (compact && scanner.unterminated) scanner.cut('in the middle of a record');
      const expander = compact ? getOrCreate(expanders, name, () => earlier?.get(name) ?? new Expander()) : undefined;
      const values = expander ? expander.next(scanner, own.length) : plainValues(scanner, own.length);
      if (!values) return scanner.fail('malformed', 'the observations are unreadable');
      if (seen.has(satellite)) {
        scanner.skip('satellite and epoch repeated');
        continue;
      }
      seen.add(satellite);
      let tracked = gathered.get(satellite);
      own.forEach((signal, k) => {
        // RINEX writes what is missing as a blank or as zero.
        if (!values[k] || !'CL'.includes(signal[0])) return;
        tracked ??= getOrCreate(gathered, satellite, (): Gathered => new Map());
        if (!tracked.has(signal)) seriesCount++;
        const series = getOrCreate(tracked, signal, () => ({ indices: [], values: [], slips: [] }));
        const indicator = Number(expander ? expander.flags[2 * k] : text[FIELD_WIDTH * (k + 1) + 1]);
        if (indicator & LOST_LOCK && series.slips.at(-1) !== index) series.slips.push(index);
        if (!isKept) return;
        if (indicator & HALF_CYCLE && signal.startsWith('L')) {
          scanner.note('phase skipped: it may be off by half a cycle', true);
          return;
        }
        series.indices.push(index);
        series.values.push(values[k]);
      });
    }
    limitSeries(epochs.length, gathered.size, seriesCount);
  }
  if (Number.isNaN(day)) scanner.cut('before its first epoch');
  if (epochs.length === 0)
    scanner.fail(
      'wrong-kind',
      `no epoch is on a ${SAMPLING_SECONDS} s mark of GPS time`,
      'Use a file sampled on those.',
    );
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
  let [system, ownTime, typesToCome] = ['', 'GPS', 0];
  while (scanner.next()) {
    const label = scanner.field([61, 80]);
    if (label.startsWith('CRINEX VERS')) header.compact = true;
    else if (label === 'RINEX VERSION / TYPE') {
      header.version = scanner.field([1, 9]);
      ownTime = OWN_TIMES[scanner.field([41, 41])] ?? ownTime;
      if (!/^[34]\./.test(header.version))
        scanner.fail('malformed', `RINEX ${header.version} is not read`, 'Convert it to version 3 or 4.');
    } else if (label === 'MARKER NAME') header.station = scanner.field([1, 60]);
    else if (label === 'ANT # / TYPE')
      header.antenna = scanner.field([21, 36]).padEnd(16) + (scanner.field([37, 40]) || 'NONE');
    else if (label === 'APPROX POSITION XYZ') header.approximate = norm(three()) > 0 ? three() : undefined;
    else if (label === 'ANTENNA: DELTA H/E/N') header.eccentricityMeters = vectorFrom((i) => three()[2 - i]);
    else if (label === 'TIME OF FIRST OBS')
      header.timeSystem = scanner.timeSystem((scanner.field([49, 51]) || ownTime).replace('GLO', 'UTC'));
    else if (label === 'SYS / # / OBS TYPES') {
      system = scanner.field([1, 1]) || system;
      if (scanner.field([1, 1])) typesToCome += header.types.has(system) ? NaN : scanner.number([4, 6]);
      const names = scanner.field([7, 60]).split(/ +/);
      getOrCreate(header.types, system, () => []).push(...names);
      // With a type too few or too many, values would go to the wrong signal.
      typesToCome -= names.length;
      if (!(typesToCome === 0 || (typesToCome > 0 && names.length === TYPES_PER_LINE)))
        scanner.fail('malformed', 'the observation types are repeated, or not as many as announced');
    } else if (typesToCome > 0) scanner.fail('malformed', 'more observation types were announced');
    else if (label === 'END OF HEADER') return withB1iInBand2(header);
    else refuseCorrected(scanner);
  }
  return scanner.cut('in its header');
}

/** For a line of the header or of an event. */
function refuseCorrected(scanner: Scanner): void {
  const label = scanner.field([61, 80]);
  if (label === 'SYS / SCALE FACTOR' && scanner.number([3, 6]) > 1)
    scanner.fail('malformed', 'scale factors are not read', 'Convert the file without them.');
  if (/^SYS \/ (DCBS|PCVS) APPLIED/.test(label) && scanner.field([3, 60]))
    scanner.fail(
      'wrong-kind',
      'code biases or antenna variations are already applied, and would be applied twice',
      'Use the uncorrected observations.',
    );
}

/** RINEX 3.02 has BeiDou's B1I in band 1, which 3.04 gave to B1C. Only tracking code X exists on both. */
function withB1iInBand2(header: Header): Header {
  const names = header.types.get('C') ?? [];
  const isOld = Number(header.version) < 3.04 && !names.some((name) => name[1] === '2');
  names.forEach((name, i) => {
    const modern = name.replace(isOld ? /1(?=[IQX])/ : /1(?=[IQ])/, '2');
    if (!names.includes(modern)) names[i] = modern;
  });
  return header;
}
