/** Which station an observation file, a coordinate or a loading entry belongs to. */
import { type Day, dayOfOrdinal, fullYear } from '../gnss/time.js';

/** Code, monument, receiver and country, as in the long file names of RINEX 3. */
const LONG_NAME = /^\w{4}\d\d[A-Z]{3}(?![A-Z\d])/;
/** A long file name, or that of a day, an hour or a part of an hour in RINEX 2. */
const FILE_NAME = /^\w{4}(\d\d[a-z]{3}(?=_[rsu]_)|(?=\d{3}(0|[a-x](\d\d)?)\.\d\d[od]))/i;
const CODE_LENGTH = 4;

export const stationCodeOf = (name: string): string => name.slice(0, CODE_LENGTH).trim();

/** The long name or the code in an IGS file name. */
export const stationNameIn = (fileName: string): string | undefined => FILE_NAME.exec(fileName)?.[0].toUpperCase();

/** The fullest name that a marker and its file give. Where they differ, the file's counts. */
export function stationNameOf(marker: string, fileName = ''): string {
  const text = (marker.trim() || fileName).toUpperCase().replace(/\s+/g, ' ');
  const [long, ofFile] = [LONG_NAME.exec(text)?.[0], stationNameIn(fileName)];
  return ofFile && !long?.startsWith(ofFile) ? ofFile : (long ?? text);
}

/** BOR1 may be BOR100POL or BOR100AUS, but those are two stations, and so are PILLAR 1 and PILLAR 2. */
export function mayBeSameStation(a: string, b: string): boolean {
  const [shorter, longer] = a.length <= b.length ? [a, b] : [b, a];
  return (
    stationCodeOf(a) === stationCodeOf(b) &&
    (shorter.length <= CODE_LENGTH || `${longer} `.startsWith(`${shorter} `) || LONG_NAME.test(a) !== LONG_NAME.test(b))
  );
}

/** The entries that may be a station's: those of its very name, if there are any. More than one leave it open. */
export function entriesOf<T>(station: string, entries: Iterable<T>, nameOf: (entry: T) => string): T[] {
  const possible = [...entries].filter((entry) => mayBeSameStation(nameOf(entry), station));
  const exact = possible.filter((entry) => nameOf(entry) === station);
  return exact.length > 0 ? exact : possible;
}

/** What each name's station is called among these: by its code, unless another station has that too. */
export function stationLabels(names: readonly string[]): (name: string) => string {
  return (name) => {
    const code = stationCodeOf(name);
    const alike = [...new Set(names.filter((other) => stationCodeOf(other) === code))];
    return alike.every((a) => alike.every((b) => mayBeSameStation(a, b))) ? code : name;
  };
}

const PERIOD_DAYS: Record<string, number> = { M: 1 / 1440, H: 1 / 24, D: 1, Y: 366 };

/** False only where an IGS file name says that the file has nothing of the day. */
export function mayObserveOn(day: Day, fileName: string): boolean {
  const long = /^\w{9}_[RSU]_(\d{4})(\d{3})(\d\d)(\d\d)_(\d\d)([MHDY])_/i.exec(fileName);
  if (long) {
    const [year, ordinal, hour, minute, count] = long.slice(1).map(Number);
    const start = dayOfOrdinal(year, ordinal) - day + hour / 24 + minute / 1440;
    const halfMinute = PERIOD_DAYS.M / 2;
    return !(start >= 1 || start + count * PERIOD_DAYS[long[6].toUpperCase()] < halfMinute);
  }
  const short = /^\w{4}(\d{3})(?:0|[a-x](?:\d\d)?)\.(\d\d)[od]/i.exec(fileName);
  return !short || !(Math.abs(dayOfOrdinal(fullYear(Number(short[2])), Number(short[1])) - day) >= 1);
}
