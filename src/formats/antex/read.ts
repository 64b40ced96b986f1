import type { Antenna, PhaseCenter } from '../../products/antenna.js';
import type { Contents } from '../contents.js';
import { numbersOf, type Scanner } from '../text/scanner.js';
import { LABEL, offsetMetersIn, ORIGIN, validitySecondsIn } from './fields.js';
import { readAntenna2 } from './version-2.js';

/** The labels that are of no use here, and the rows of variations with azimuth. */
const PASSED_OVER = /(COMMENT|# \/ DATE|DAZI|SINEX CODE|FREQ RMS|EAST \/ UP|\.\d+)$/;

/** Reads ANTEX 1.4 (Rothacher and Schmid 2010) and 2.0. The variations with azimuth are passed over. */
export function readAntex(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.field([1, 8]);
  if (!/^(1\.\d|2\.0)$/.test(version))
    scanner.fail('malformed', `ANTEX version ${version} is unknown`, 'Versions 1.4 and 2.0 are read.');
  const records: Antenna[] = [];
  let name: string | undefined;
  let inHeader = true;
  while (scanner.next()) {
    const label = scanner.field(LABEL);
    if (label === 'PCV TYPE / REFANT' && !scanner.startsWith('A'))
      scanner.fail('wrong-kind', 'its values are relative to another antenna', 'Use an absolute model.');
    if (label === 'REFERENCE FRAME') name = /^igs\d\d$/.exec(scanner.field([1, 10]).toLowerCase())?.[0];
    if (label === 'START OF ANTENNA')
      records.push(...(version === '2.0' ? readAntenna2(scanner) : [readAntenna(scanner) ?? []].flat()));
    else if (!inHeader && label !== 'COMMENT') scanner.skip('a line outside any antenna');
    inHeader &&= label !== 'END OF HEADER';
  }
  if (records.length === 0) scanner.cut('before its first antenna, or holds no readable one');
  return { version, antennas: { day: ORIGIN, ...(name && { name }), records } };
}

function readAntenna(scanner: Scanner): Antenna | undefined {
  const antenna: Antenna = {
    type: '',
    start: -Infinity,
    end: Infinity,
    angles: { firstDegrees: NaN, stepDegrees: NaN },
    frequencies: new Map(),
  };
  // RMS values stand in blocks of the same layout, during which this is unset.
  let center: PhaseCenter | undefined;
  let lastDegrees = NaN;
  let announced: number | undefined;
  while (scanner.next()) {
    if (scanner.startsWith('   NOAZI')) {
      if (center) center.variationMeters = numbersOf(scanner.words().slice(1)).map((mm) => mm / 1000);
      continue;
    }
    const label = scanner.field(LABEL);
    if (label === 'TYPE / SERIAL NO') {
      antenna.type = scanner.field([1, 20]);
      if (/^[GRECJSI]\d\d$/.test(scanner.field([21, 40])))
        [antenna.satellite, antenna.svn] = [scanner.field([21, 40]), scanner.field([41, 50]) || undefined];
      // A calibration of one receiver antenna is not its type's.
      else if (scanner.field([21, 40])) antenna.type += ` ${scanner.field([21, 40])}`;
    } else if (label === 'ZEN1 / ZEN2 / DZEN') {
      antenna.angles = { firstDegrees: scanner.number([3, 8]), stepDegrees: scanner.number([15, 20]) };
      lastDegrees = scanner.number([9, 14]);
    } else if (label === '# OF FREQUENCIES') announced = scanner.number([1, 6]);
    else if (label === 'VALID FROM') antenna.start = validitySecondsIn(scanner);
    else if (label === 'VALID UNTIL') antenna.end = validitySecondsIn(scanner);
    else if (label === 'START OF FREQUENCY') {
      center = { offsetMeters: [NaN, NaN, NaN], variationMeters: [NaN] };
      antenna.frequencies.set(`${scanner.field([4, 4]) || 'G'}${scanner.number([5, 6])}`, center);
    } else if (label === 'NORTH / EAST / UP' && center) center.offsetMeters = offsetMetersIn(scanner);
    else if (label === 'END OF FREQUENCY') center = undefined;
    else if (label === 'START OF ANTENNA') scanner.fail('malformed', 'the antenna before this one has no end');
    else if (label === 'END OF ANTENNA') {
      const { type, start, end, angles, frequencies } = antenna;
      // Some IGS models have values beyond their last angle.
      const count = Math.round((lastDegrees - angles.firstDegrees) / angles.stepDegrees) + 1;
      const isWhole = ([name, { offsetMeters, variationMeters }]: [string, PhaseCenter]): boolean =>
        /^[A-Z]\d+$/.test(name) &&
        variationMeters.length >= count &&
        ![...offsetMeters, ...variationMeters].some(Number.isNaN);
      if (frequencies.size !== (announced ?? frequencies.size))
        scanner.note('an antenna has not as many frequencies as announced');
      if (type && start <= end && frequencies.size > 0 && [...frequencies].every(isWhole)) return antenna;
      scanner.skip('an antenna has unreadable or missing values');
      return undefined;
    } else if (!PASSED_OVER.test(scanner.text())) scanner.note('unknown line in an antenna skipped', true);
  }
  return scanner.cut('in the middle of an antenna');
}
