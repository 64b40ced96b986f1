import { secondsToGpsTime } from '../../gnss/time.js';
import { mapValues } from '../../math/collections.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { SeriesTable } from '../text/series-table.js';

/** Six decimals keep a quaternion this close to length one. */
const MAX_NORM_ERROR = 1e-4;

/** Reads the attitude records of ORBEX 0.09 (Loyer et al. 2019). */
export function readOrbex(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[1];
  const table = new SeriesTable(4);
  let [index, inData, timeSystem] = [-1, false, 'GPS'];
  let frame: string | undefined;
  while (scanner.next()) {
    if (scanner.startsWith('%END_ORBEX')) {
      const { day, epochs, series } = table.finish();
      const components = [0, 1, 2, 3].map(series);
      const quaternions = mapValues(components[0], (first, satellite) =>
        components.map((component) => component.get(satellite) ?? first),
      );
      const shift = secondsToGpsTime(timeSystem, day) ?? NaN;
      const attitude = { day, epochs: epochs.map((seconds) => seconds + shift), quaternions, frame };
      return { version, attitude: quaternions.size > 0 ? attitude : undefined };
    }
    if (scanner.startsWith('+')) inData = scanner.startsWith('+EPHEMERIS/DATA');
    else if (!inData) {
      const [keyword, value = ''] = scanner.words();
      if (keyword === 'TIME_SYSTEM') timeSystem = scanner.timeSystem(value);
      if (keyword === 'COORD_SYSTEM') frame = value;
      if (keyword === 'FRAME_TYPE' && value !== 'ECEF')
        scanner.fail('wrong-kind', `its frame type is ${value}`, 'Use a file in the Earth-fixed frame, ECEF.');
    } else if (scanner.startsWith('##')) {
      scanner.cursor += 2;
      const epoch = scanner.nextEpoch();
      index = epoch ? table.indexOf(epoch) : -1;
    } else if (scanner.startsWith(' ATT')) readRecord(scanner, table, index);
    else if (!scanner.startsWith('*') && !scanner.startsWith('-'))
      scanner.note('record other than attitude passed over');
  }
  return scanner.cut('before its last line, %END_ORBEX');
}

/** Of the record at hand. */
const quaternion = new Float64Array(4);

function readRecord(scanner: Scanner, table: SeriesTable, index: number): void {
  const satellite = scanner.satellite(6);
  scanner.cursor = scanner.start + 23;
  let squares = 0;
  for (let i = 0; i < 4; i++) squares += (quaternion[i] = scanner.nextNumber()) ** 2;
  if (!satellite || index < 0) scanner.skip('unreadable satellite or epoch');
  else if (!(Math.abs(Math.sqrt(squares) - 1) < MAX_NORM_ERROR)) scanner.skip('no unit quaternion');
  else if (!Number.isNaN(table.row(satellite)[0][index])) scanner.skip('repeated');
  else for (let i = 0, row = table.row(satellite); i < 4; i++) row[i][index] = quaternion[i];
}
