import type { SignalPair } from '../../gnss/signals.js';
import { DAY_SECONDS, dayOfDate, dayOfOrdinal, type Day } from '../../gnss/time.js';
import { biasProductOf, type BiasRecord } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

const RECORD = { name: [1, 3], station: [7, 10], value: [27, 35], rms: [39, 47] } as const;

const PAIRS: Partial<Record<string, Partial<Record<string, SignalPair>>>> = {
  'P1-P2': { G: ['C1W', 'C2W'], R: ['C1P', 'C2P'] },
  'P1-C1': { G: ['C1W', 'C1C'], R: ['C1P', 'C1C'] },
  'P2-C2': { G: ['C2W', 'C2C'], R: ['C2P', 'C2C'] },
};

/** The first day and the number of days that the title names: a month, or so many days up to one. */
function periodOf(title: string): [Day, number] {
  const [, year, month] = (
    /(?:YEAR |YEAR-MONTH )(\d{4})(?:, MONTH |-)(\d\d)\b/.exec(title) ??
    /YEAR-MONTH (\d\d)-(\d\d)/.exec(title) ??
    []
  ).map(Number);
  if (month) {
    const full = year < 100 ? year + (year > 50 ? 1900 : 2000) : year;
    const first = dayOfDate(full, month, 1);
    return [first, dayOfDate(full + Math.floor(month / 12), (month % 12) + 1, 1) - first];
  }
  const [, days, dayOfYear, lastYear] = (/(\d+)-DAY.*ENDING (?:DAY |D)(\d{3}), (\d{4})/.exec(title) ?? []).map(Number);
  return [dayOfOrdinal(lastYear, dayOfYear) - days + 1, days];
}

/** Reads the .DCB files of the Center for Orbit Determination in Europe. */
export function readCodeDcb(scanner: Scanner): Contents {
  scanner.next();
  const [day, days] = periodOf(scanner.text());
  if (Number.isNaN(day))
    scanner.fail('malformed', 'the title names no month or period', 'A title such as "YEAR 2020, MONTH 01" is needed.');
  const records: BiasRecord[] = [];
  let pairs: (typeof PAIRS)[string];
  let inTable = false;

  while (scanner.next()) {
    const kind = /^DIFFERENTIAL \((.+?)\)/.exec(scanner.text())?.[1];
    if (kind) [pairs, inTable] = [PAIRS[kind], false];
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
