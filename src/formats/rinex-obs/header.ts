import { getOrCreate } from '../../math/collections.js';
import { norm, vectorFrom, type Vector } from '../../math/vector.js';
import { haveSameSetUp, type Observations } from '../../products/observations.js';
import { numbersOf, type Scanner } from '../text/scanner.js';

export interface ObservationHeader {
  site: Pick<Observations, 'station' | 'receiver' | 'antenna' | 'antennaSerial' | 'eccentricityMeters' | 'approximate'>;
  version: string;
  compact: boolean;
  timeSystem: string;
  /** By system letter, under the names of RINEX 3.04. */
  types: Map<string, string[]>;
  /** What values are to be divided by: by system letter, or by that and a signal. */
  scales: Map<string, number>;
  /** Why a system's values, or one signal's, cannot be used; with the same keys. */
  unusable: Map<string, string>;
}

/** A file of one system need not name its time, and RINEX means UTC by GLO. */
const OWN_TIMES: Partial<Record<string, string>> = { C: 'BDT', R: 'GLO' };

/** RINEX 2 names no tracking mode. Of GPS and GLONASS, these are the ones that its receivers have; any other is taken as X. */
const VERSION_2_NAMES: Partial<Record<string, Partial<Record<string, string>>>> = {
  G: { C1: 'C1C', P1: 'C1W', L1: 'L1C', P2: 'C2W', L2: 'L2W' },
  R: { C1: 'C1C', P1: 'C1P', L1: 'L1C', C2: 'C2C', P2: 'C2P', L2: 'L2P' },
};

export const isVersion2 = ({ version }: ObservationHeader): boolean => Number(version) < 3;

export function readObservationHeader(scanner: Scanner): ObservationHeader {
  const header: ObservationHeader = {
    site: { station: '', antenna: '', eccentricityMeters: [NaN, NaN, NaN] },
    version: '',
    compact: false,
    timeSystem: 'GPS',
    types: new Map(),
    scales: new Map(),
    unusable: new Map(),
  };
  let ownTime = 'GPS';
  while (scanner.next()) {
    const label = scanner.field([61, 80]);
    if (label === 'END OF HEADER')
      return header.version ? header : scanner.fail('malformed', 'the header has no readable version');
    if (label.startsWith('CRINEX VERS')) header.compact = true;
    else if (label === 'RINEX VERSION / TYPE') {
      header.version = scanner.field([1, 9]);
      ownTime = OWN_TIMES[scanner.field([41, 41])] ?? ownTime;
      if (!/^[234](\.\d*)?$/.test(header.version))
        scanner.fail('malformed', `RINEX ${header.version} is not read`, 'Convert it to version 3 or 4.');
    } else if (label === 'TIME OF FIRST OBS')
      header.timeSystem = scanner.timeSystem(
        (/[A-Z]+/i.exec(scanner.field([44, 60]))?.[0].toUpperCase() ?? ownTime).replace('GLO', 'UTC'),
      );
    else if (label.endsWith('TYPES') && header.types.has(scanner.field([1, 1])))
      scanner.fail('malformed', 'the observation types are repeated, or not as many as announced');
    else readHeaderRecord(scanner, header);
  }
  return scanner.cut('in its header');
}

/** One of the records that an event may state again, with its continuation lines. */
export function readHeaderRecord(scanner: Scanner, header: ObservationHeader): void {
  const { site, types, scales, unusable } = header;
  const [label, system] = [scanner.field([61, 80]), scanner.field([1, 1])];

  if (label === 'REC # / TYPE / VERS') site.receiver = scanner.field([21, 40]);
  if (label === 'MARKER NAME') site.station = scanner.field([1, 60]);
  else if (label === 'ANT # / TYPE') {
    // The radome belongs in columns 37 to 40, but scripts put it a blank after the model.
    const [, model = scanner.field([21, 36]), radome = scanner.field([37, 40])] =
      /^(\S+) +(\w{4})$/.exec(scanner.field([21, 60])) ?? [];
    site.antenna = model.padEnd(16) + (radome || 'NONE');
    site.antennaSerial = scanner.field([1, 20]) || undefined;
  } else if (label === 'APPROX POSITION XYZ')
    site.approximate = norm(threeNumbers(scanner)) > 0 ? threeNumbers(scanner) : undefined;
  else if (label === 'ANTENNA: DELTA H/E/N') site.eccentricityMeters = eccentricityOf(scanner);
  else if (label === 'ANTENNA: ZERODIR AZI' && scanner.number([1, 14]) % 360)
    scanner.note('the antenna is turned from north, which is not applied: the position may be a few mm off', true);
  else if (label === 'SYS / # / OBS TYPES') {
    const names = namesListed(scanner, scanner.number([4, 6]), 7, 13);
    types.set(system, system === 'C' ? withB1iInBand2(names, header.version) : names);
  } else if (label === '# / TYPES OF OBSERV') {
    const names = namesListed(scanner, scanner.number([1, 6]), 7, 9);
    scanner.note('RINEX 2 names no tracking modes: C1C, C1W and C2W are taken for GPS, and X for other signals');
    for (const letter of 'GRES')
      types.set(
        letter,
        names.map((name) => VERSION_2_NAMES[letter]?.[name] ?? `${name}X`),
      );
  } else if (label === 'SYS / SCALE FACTOR') {
    const [factor, count] = [scanner.number([3, 6]), scanner.number([9, 10])];
    if (!(factor >= 1)) scanner.fail('malformed', 'the scale factor is unreadable');
    for (const name of count ? namesListed(scanner, count, 11, 12) : ['']) scales.set(system + name, factor);
  } else if (label === 'WAVELENGTH FACT L1/2') {
    for (const [i, name] of ['GL1C', 'GL2W'].entries())
      if (scanner.number([6 * i + 1, 6 * i + 6]) === 2) unusable.set(name, 'it may be off by half a cycle');
  } else if (/^SYS \/ (DCBS|PCVS) APPLIED/.test(label) && scanner.field([3, 60]))
    getOrCreate(
      unusable,
      system,
      () => 'code biases or antenna variations are already applied, and would be applied twice',
    );
}

/** Blanks part them, whatever their width. Only numbers that touch need the columns. */
function threeNumbers(scanner: Scanner): Vector {
  const numbers = numbersOf(scanner.field([1, 60]).split(/\s+/));
  return vectorFrom((i) => (numbers.length === 3 ? numbers[i] : scanner.number([14 * i + 1, 14 * i + 14])));
}

/** North, east and up. A height that stands alone is that of an antenna over its marker. */
function eccentricityOf(scanner: Scanner): Vector {
  const [up, east, north] = threeNumbers(scanner);
  const text = scanner.field([1, 60]);
  if (/\s/.test(text) || !scanner.field([1, 14])) return [north, east, up];
  scanner.note("the antenna's east and north eccentricities are blank, and taken as zero");
  return [0, 0, numbersOf([text])[0]];
}

/** With a type too few or too many, values would go to the wrong signal. */
function namesListed(scanner: Scanner, count: number, column: number, perLine: number): string[] {
  const label = scanner.field([61, 80]);
  const names = scanner.field([column, 60]).split(/ +/);
  while (names.length < count && names.length % perLine === 0) {
    if (!scanner.next()) scanner.cut('in its header');
    if (scanner.field([61, 80]) !== label || scanner.field([1, column - 1]))
      scanner.fail('malformed', 'more observation types were announced');
    names.push(...scanner.field([column, 60]).split(/ +/));
  }
  if (names.length !== count)
    scanner.fail('malformed', 'the observation types are repeated, or not as many as announced');
  return names;
}

/** RINEX 3.02 has BeiDou's B1I in band 1, which 3.04 gave to B1C. Only tracking code X exists on both. */
function withB1iInBand2(names: readonly string[], version: string): string[] {
  const isOld = Number(version) < 3.04 && !names.some((name) => name[1] === '2');
  return names.map((name) => {
    const modern = name.replace(isOld ? /1(?=[IQX])/ : /1(?=[IQ])/, '2');
    return names.includes(modern) ? name : modern;
  });
}

export function expectSameSetUp(
  scanner: Scanner,
  before: ObservationHeader['site'],
  now: ObservationHeader['site'],
): void {
  if (!haveSameSetUp(before, now))
    scanner.fail('malformed', 'the marker, the antenna or its height changes within the file', 'Split it there.');
}
