import { parseSatellite } from '../../gnss/satellites.js';
import { DAY_SECONDS, dayOfGpsWeek, dayOfOrdinal } from '../../gnss/time.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

/** Satellite in columns 11 to 15, year in 23 to 26, day of the year in 28 to 30. The rest of the layout is not published. */
export const ELIMSAT_LINE = /^.{10}(GPS|GAL|BDS|GLO)([ \d]\d).{7}(\d{4}).(\d{3})\b/;

const LETTERS: Record<string, string> = { GPS: 'G', GAL: 'E', BDS: 'C', GLO: 'R' };

/** Reads CNES/CLS's list of the days on which a satellite has no integer clock. */
export function readElimsat(scanner: Scanner): Contents {
  const unfixable: NonNullable<Contents['unfixable']> = { day: dayOfGpsWeek(0, 0), records: [] };
  while (scanner.next()) {
    const [, system = '', prn = '', year, dayOfYear] = ELIMSAT_LINE.exec(scanner.text()) ?? [];
    const satellite = system ? parseSatellite(LETTERS[system] + prn) : undefined;
    const start = (dayOfOrdinal(Number(year), Number(dayOfYear)) - unfixable.day) * DAY_SECONDS;
    if (satellite && !Number.isNaN(start)) unfixable.records.push({ satellite, start, end: start + DAY_SECONDS });
    // Lines before the first row are its title, unless they name a satellite.
    else if (unfixable.records.length > 0 || /(GPS|GAL|BDS|GLO)[ \d]\d\b/.test(scanner.text()))
      scanner.skip('not a satellite and a day');
  }
  return { unfixable };
}
