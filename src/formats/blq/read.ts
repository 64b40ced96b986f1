import { groupBy } from '../../math/collections.js';
import { type OceanLoading } from '../../products/observations.js';
import { stationCodeOf, stationNameOf } from '../../products/station-names.js';
import type { Contents } from '../contents.js';
import { numbersOf, Scanner } from '../text/scanner.js';

const [ROWS, TIDES] = [6, 11];
/** The largest loads are a decimeter. */
const MAX_AMPLITUDE_METERS = 0.5;

/** A row of amplitudes, by which a file without a header is known. */
export const BLQ_ROW = /^(\s+0?\.\d{5}){11}\s*$/;

/** Reads ocean loading coefficients in the Onsala service's BLQ format: a station's name, three rows of amplitudes and three of phase lags. */
export function readBlq(scanner: Scanner): Contents {
  const entries = new Map<string, number[][]>();
  let isInRemarks = false;
  let [name, rows]: [string | undefined, number[][]] = [undefined, []];
  while (scanner.next()) {
    const [text] = scanner.text().split('$$');
    // The service's mail goes on with its remarks, and another answer may follow those.
    if (!name && entries.size > 0 && /^(Errors|Warnings):/.test(text)) isInRemarks = true;
    else if (!text.trim()) isInRemarks = false;
    if (isInRemarks || !text.trim()) continue;
    const words = text.trim().split(/\s+/);
    if (words.length < TIDES / 2) {
      if (name) scanner.skip('a station has fewer than six rows');
      [name, rows] = [stationNameOf(text), []];
      continue;
    }
    const row = numbersOf(words);
    const limit = rows.length < ROWS / 2 ? MAX_AMPLITUDE_METERS : 360;
    // A last line without its ending may have lost digits.
    if (
      !name ||
      row.length !== TIDES ||
      !row.every((value) => Math.abs(value) <= limit) ||
      (scanner.unterminated && !/\.\d$/.test(words[TIDES - 1]))
    ) {
      scanner.skip('unreadable row, or one without a station');
      name = undefined;
    } else if (rows.push(row) === ROWS) {
      if (!entries.has(name)) entries.set(name, rows);
      else if (entries.get(name)?.join() !== rows.join())
        scanner.note('entry skipped: its station is repeated with other values, and the first is kept', true);
      name = undefined;
    }
  }
  if (name || entries.size === 0) scanner.cut('before the end of a station');
  const oceanLoading = new Map<string, OceanLoading>();
  for (const [code, alike] of groupBy(entries, ([station]) => stationCodeOf(station)))
    for (const [station, table] of alike)
      oceanLoading.set(alike.length > 1 ? station : code, {
        ...(station !== code && { station }),
        amplitudesMeters: table.slice(0, ROWS / 2),
        lagsDegrees: table.slice(ROWS / 2),
      });
  return { oceanLoading };
}
