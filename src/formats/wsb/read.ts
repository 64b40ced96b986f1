import { DAY_SECONDS, dayOfDate, zeroPad, type Day } from '../../gnss/time.js';
import { keep } from '../../limits.js';
import type { LaneBias } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

const PRNS = 40;
const VALUE = { firstColumn: 16, width: 7 };

/** The GPS table has a row for every day, and zero for unknown. Galileo's has a row for every change, zeros included. */
const TABLES = [
  { title: /Wide Lane GPS/i, system: 'G', bands: '12', daily: true },
  { title: /Wide Lane GALILEO/i, system: 'E', bands: '15', daily: false },
];

/** Reads a CNES/CLS table of widelane satellite biases. */
export function readWsb(scanner: Scanner): Contents {
  scanner.next();
  const table = TABLES.find(({ title }) => title.test(scanner.text()));
  if (!table) scanner.fail('malformed', 'the title names neither GPS nor GALILEO', 'Only those two tables are read.');
  const { system, bands, daily } = table;
  const satellites = Array.from({ length: PRNS }, (_, i) => system + zeroPad(i + 1, 2));
  const records: LaneBias[] = [];
  let first: Day | undefined;
  let row: LaneBias[] = [];

  while (scanner.next()) {
    if (scanner.startsWith('#')) continue;
    const day = dayOfDate(scanner.nextNumber(), scanner.nextNumber(), scanner.nextNumber());
    if (Number.isNaN(day)) {
      // The values before it would otherwise seem to hold on.
      if (!daily) scanner.fail('malformed', 'the date of this row is unreadable');
      scanner.skip('unreadable date');
      continue;
    }
    first ??= day;
    const start = (day - first) * DAY_SECONDS;
    for (const record of row) if (record.start <= start) record.end = Math.min(record.end, start);
    row = [];
    if (scanner.end - scanner.start !== VALUE.firstColumn - 1 + PRNS * VALUE.width) {
      scanner.skip(`not a row of ${PRNS} values`);
      continue;
    }
    const end = daily ? start + DAY_SECONDS : Infinity;
    satellites.forEach((satellite, i) => {
      const column = VALUE.firstColumn + i * VALUE.width;
      const value = scanner.number([column, column + VALUE.width - 1]);
      if (Number.isNaN(value)) scanner.note('record skipped: unreadable value', true);
      // CNES/CLS counts the widelane as N2 − N1 (Schaer et al. 2021, equation 36).
      else if (value !== 0 || !daily) row.push({ satellite, lane: 'widelane', cycles: 0 - value, bands, start, end });
    });
    keep(records, ...row);
  }
  if (first === undefined) scanner.cut('before its first row');
  return { lanes: { day: first, clock: 'phase', records } };
}
