import { LEGACY_PAIRS } from '../../gnss/signals.js';
import { calendarOf, DAY_SECONDS, dayOfDate, dayOfOrdinal, fullYear, type Day } from '../../gnss/time.js';
import { biasProductOf, type BiasRecord } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

const RECORD = { name: [1, 3], station: [7, 10], value: [27, 35], rms: [39, 47] } as const;

/** The first day and the number of days that the title names: a month, or so many days up to one. */
function periodOf(title: string): [Day, number] {
  const [, year, month] = (
    /(?:YEAR |YEAR-MONTH )(\d{4})(?:, MONTH |-)(\d\d)\b/.exec(title) ??
    /YEAR-MONTH (\d\d)-(\d\d)/.exec(title) ??
    []
  ).map(Number);
  if (month) {
    const full = fullYear(year);
    const first = dayOfDate(full, month, 1);
    return [first, dayOfDate(full + Math.floor(month / 12), (month % 12) + 1, 1) - first];
  }
  const [, days, dayOfYear, lastYear] = (
    /(\d+)-DAY.*ENDING (?:DAY |D)(\d{3}), (?:YEAR )?(\d{4})?/.exec(title) ?? []
  ).map(Number);
  return [dayOfOrdinal(lastYear || yearBefore(title, dayOfYear), dayOfYear) - days + 1, days];
}

/** A long title's year is overwritten by the date of writing, before which that day of the year last came. */
function yearBefore(title: string, dayOfYear: number): number {
  const [, dayOfMonth, name = '?', short] = /(\d\d)-([A-Z]{3})-(\d\d) \d\d:\d\d$/.exec(title) ?? [];
  const year = fullYear(Number(short));
  const written = dayOfDate(year, 'JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC'.indexOf(name) / 3 + 1, Number(dayOfMonth));
  return Number.isNaN(written) ? NaN : year - Number(dayOfYear > calendarOf(written).dayOfYear);
}

/** Reads the .DCB files of the Center for Orbit Determination in Europe. */
export function readCodeDcb(scanner: Scanner): Contents {
  scanner.next();
  const [day, days] = periodOf(scanner.text());
  if (Number.isNaN(day))
    scanner.fail('malformed', 'the title names no month or period', 'A title such as "YEAR 2020, MONTH 01" is needed.');
  const records: BiasRecord[] = [];
  let pairs: (typeof LEGACY_PAIRS)[string];
  let inTable = false;

  while (scanner.next()) {
    const kind = /^DIFFERENTIAL \((.+?)\)/.exec(scanner.text())?.[1];
    if (kind) [pairs, inTable] = [LEGACY_PAIRS[kind], false];
    if (!inTable) {
      inTable = scanner.startsWith('***');
      continue;
    }
    const station = scanner.field(RECORD.station) || undefined;
    const satellite = station ? scanner.field(RECORD.name) : scanner.satellite(1);
    const pair = pairs?.[satellite?.[0] ?? ''];
    const [valueSeconds, sigmaSeconds] = [RECORD.value, RECORD.rms].map((columns) => 1e-9 * scanner.number(columns));
    const isWhole = scanner.end - scanner.start >= RECORD.rms[1];
    if (!satellite || !pair || !isWhole || Number.isNaN(valueSeconds + sigmaSeconds))
      scanner.skip('unreadable value, or codes that are not known');
    else
      records.push({
        type: 'DSB',
        satellite,
        station,
        signal: pair[0],
        second: pair[1],
        start: 0,
        end: days * DAY_SECONDS,
        valueSeconds,
        sigmaSeconds,
      });
  }
  if (records.length === 0) scanner.cut('before its first bias');
  return { biases: biasProductOf(day, records) };
}
