import type { Antenna } from '../../products/antenna.js';
import type { Scanner } from '../text/scanner.js';
import { mergeCalibrations, readCalibration, type Calibration } from './calibration.js';
import { LABEL } from './fields.js';

/** The phase calibrations of an antenna of ANTEX 2.0, as 1.4 would give them. A satellite has an SVN and no PRN. */
export function readAntenna2(scanner: Scanner): Antenna[] {
  const calibrations: Calibration[] = [];
  let name: Pick<Antenna, 'type' | 'svn'> = { type: '' };
  let [isReceiver, isWhole, origin] = [false, true, 'COM'];
  while (scanner.next()) {
    const label = scanner.field(LABEL);
    if (label === 'TYPE / SVN') name = { type: scanner.field([1, 20]), svn: scanner.field([41, 44]) || undefined };
    else if (label === 'TYPE / SN') {
      isReceiver = true;
      name = { type: `${scanner.field([1, 20])} ${scanner.field([21, 40])}`.trim() };
    } else if (label === 'ORIGIN') origin = scanner.field([1, 3]);
    else if (label === 'START OF CALIB') {
      const calibration = readCalibration(scanner);
      if (!calibration) isWhole = false;
      else if (calibration.patterns.size > 0) calibrations.push(calibration);
    } else if (/^# OF (PHV|GDV)$/.test(label))
      scanner.fail(
        'malformed',
        'this layout of ANTEX 2.0, with PHV records, is not read',
        "Use the IGS's current file.",
      );
    else if (label === 'START OF ANTENNA') scanner.fail('malformed', 'the antenna before this one has no end');
    else if (label === 'END OF ANTENNA') {
      if (!isWhole || !name.type || !/^([A-Z]\d{3})?$/.test(name.svn ?? ''))
        scanner.skip('an antenna has unreadable or missing values');
      else if (!isReceiver && origin !== 'COM') scanner.skip("a satellite's offsets are not from its center of mass");
      else if (calibrations.length === 0) scanner.note('an antenna without a phase calibration is passed over');
      else
        return mergeCalibrations(calibrations).map((entry) => ({
          ...name,
          ...(isReceiver ? northFirst(entry) : entry),
        }));
      return [];
    } else if (label !== 'COMMENT') scanner.note('unknown line in an antenna skipped', true);
  }
  return scanner.cut('in the middle of an antenna');
}

/** A receiver antenna's x is east, and its y north. */
function northFirst<T extends Pick<Antenna, 'frequencies'>>(entry: T): T {
  for (const center of entry.frequencies.values()) {
    const [east, north, up] = center.offsetMeters;
    center.offsetMeters = [north, east, up];
  }
  return entry;
}
