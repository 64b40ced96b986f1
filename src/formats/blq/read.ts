import { stationCodeOf, type OceanLoading } from '../../products/observations.js';
import type { Contents } from '../contents.js';
import { numbersOf, Scanner } from '../text/scanner.js';

const [ROWS, TIDES] = [6, 11];
/** The largest loads are a decimeter. */
const MAX_AMPLITUDE_METERS = 0.5;

/** Reads ocean loading coefficients in the Onsala service's BLQ format: a station's name, three rows of amplitudes and three of phase lags. */
export function readBlq(scanner: Scanner): Contents {
  const oceanLoading = new Map<string, OceanLoading>();
  let [name, rows]: [string | undefined, number[][]] = [undefined, []];
  while (scanner.next()) {
    // The service's mail goes on with its remarks.
    if (!name && oceanLoading.size > 0 && /^(Errors|Warnings):/.test(scanner.text())) break;
    if (scanner.text().trimStart().startsWith('$$')) continue;
    const words = scanner.words();
    if (words.length < TIDES / 2) {
      if (name) scanner.skip('a station has fewer than six rows');
      [name, rows] = [stationCodeOf(words[0]), []];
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
      oceanLoading.set(name, { amplitudesMeters: rows.slice(0, ROWS / 2), lagsDegrees: rows.slice(ROWS / 2) });
      name = undefined;
    }
  }
  if (name || oceanLoading.size === 0) scanner.cut('before the end of a station');
  return { oceanLoading };
}
