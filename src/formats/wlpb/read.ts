import { DAY_SECONDS, dayOfDate } from '../../gnss/time.js';
import type { StationArc } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import { numbersOf, type Scanner } from '../text/scanner.js';

const SYSTEMS: Partial<Record<string, string>> = { GPS: 'G', GAL: 'E' };

/** A century from the origin, 2000. */
const MAX_SECONDS = 36_525 * DAY_SECONDS;

/** Reads JPL's list of widelane and phase biases, one station's arc a line (JPL GNSS Products, "WLPB list file format"). */
export function readWlpb(scanner: Scanner): Contents {
  const records: StationArc[] = [];
  while (scanner.next()) {
    if (scanner.text().trimStart().startsWith('#')) continue;
    const [transmitter, station, type = '', ...rest] = scanner.words();
    const [, name = '', vehicle = ''] = /^([A-Z]{3})(\d{1,3})$/.exec(transmitter) ?? [];
    const bands = /^WideCode_(\d)\w_(\d)\w$/.exec(type)?.slice(1).join('');
    const [start, end, widelaneCycles, sigma, phaseMeters] = numbersOf(rest);
    const isArc = -MAX_SECONDS < start && start < end && end < MAX_SECONDS;
    // The format has no end mark, and a cut in the last number would leave a readable one.
    if (scanner.unterminated) scanner.note('record skipped: the last line has no ending, and may be cut', true);
    else if (!SYSTEMS[name] || !bands || !isArc || Number.isNaN(widelaneCycles + sigma + phaseMeters))
      scanner.skip('not an arc of a known system and data type');
    else {
      // Times count from noon.
      const times = { start: start + DAY_SECONDS / 2, end: end + DAY_SECONDS / 2 };
      records.push({
        svn: SYSTEMS[name] + vehicle.padStart(3, '0'),
        station,
        bands,
        ...times,
        widelaneCycles,
        sigmaCycles: sigma < 0 ? undefined : sigma,
        phaseMeters,
      });
    }
  }
  if (records.length === 0) scanner.cut('before its first arc');
  return { stationArcs: { day: dayOfDate(2000, 1, 1), records } };
}
