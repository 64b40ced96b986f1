import { PhasecombError } from '../errors.js';

/**
 * A day in GPS time, as a modified Julian date. An epoch is a day plus seconds from its start. The day of an ultra-rapid
 * product may begin at 06, 12 or 18 h, and then has a fraction; quarters are exact in binary, so no epoch is rounded.
 */
export type Day = number;

export const DAY_SECONDS = 86_400;
const UNIX_EPOCH: Day = 40_587;
const GPS_EPOCH: Day = 44_244;

export interface Epoch {
  day: Day;
  seconds: number;
}

export interface CalendarDay {
  year: number;
  month: number;
  dayOfMonth: number;
  dayOfYear: number;
  week: number;
  dayOfWeek: number;
}

const countDays = (year: number, month: number, dayOfMonth: number): Day =>
  Date.UTC(year, month - 1, dayOfMonth) / (1000 * DAY_SECONDS) + UNIX_EPOCH;

export function calendarOf(start: Day): CalendarDay {
  const day = Math.floor(start);
  const date = new Date((day - UNIX_EPOCH) * DAY_SECONDS * 1000);
  const year = date.getUTCFullYear();
  const week = Math.floor((day - GPS_EPOCH) / 7);
  return {
    year,
    month: date.getUTCMonth() + 1,
    dayOfMonth: date.getUTCDate(),
    dayOfYear: day - countDays(year, 1, 0),
    week,
    dayOfWeek: day - GPS_EPOCH - 7 * week,
  };
}

/** A file has thousands of epochs of one date. */
const lastDate = { year: NaN, month: NaN, dayOfMonth: NaN, day: NaN };

/** NaN for a date that does not exist. */
export function dayOfDate(year: number, month: number, dayOfMonth: number): Day {
  if (year !== lastDate.year || month !== lastDate.month || dayOfMonth !== lastDate.dayOfMonth)
    Object.assign(lastDate, { year, month, dayOfMonth, day: checkedDay(year, month, dayOfMonth) });
  return lastDate.day;
}

function checkedDay(year: number, month: number, dayOfMonth: number): Day {
  const day = countDays(year, month, dayOfMonth);
  const isWhole = Number.isInteger(year) && Number.isInteger(month) && Number.isInteger(dayOfMonth);
  // Date.UTC takes years under 100 for the 1900s, and carries a day too many into the next month.
  return isWhole && year >= 100 && month >= 1 && month <= 12 && dayOfMonth >= 1 && day < countDays(year, month + 1, 1)
    ? day
    : NaN;
}

/** NaN for a day that the year does not have. */
export function dayOfOrdinal(year: number, dayOfYear: number): Day {
  const day = countDays(year, 1, dayOfYear);
  return year >= 100 && dayOfYear >= 1 && day < countDays(year + 1, 1, 1) ? day : NaN;
}

/** A year of two digits, as SINEX means it. */
export const fullYear = (year: number): number => (year < 100 ? year + (year > 50 ? 1900 : 2000) : year);

export const dayOfGpsWeek = (week: number, dayOfWeek: number): Day => GPS_EPOCH + 7 * week + dayOfWeek;

/** A stream has no day, so its time is in seconds of GPS time since 1980-01-06. */
export type GpsSeconds = number;
export const WEEK_SECONDS = 7 * DAY_SECONDS;
export const gpsSecondsOf = (day: Day, seconds = 0): GpsSeconds => secondsFrom(GPS_EPOCH, { day, seconds });
export const epochAt = (time: GpsSeconds): Epoch => normalize({ day: GPS_EPOCH, seconds: time });

/** Reads `2020-001`, `2020-01-01` or `2086:3`, with slashes too, and `2020001`. */
export function parseDay(text: string): Day {
  const forms: [RegExp, (...fields: number[]) => Day][] = [
    [/^(\d{4})[-/]?(\d{3})$/, dayOfOrdinal],
    [/^(\d{4})[-/](\d\d?)[-/](\d\d?)$/, dayOfDate],
    [/^(\d{1,4}):([0-6])$/, dayOfGpsWeek],
  ];
  for (const [pattern, toDay] of forms) {
    const fields = pattern.exec(text.trim())?.slice(1).map(Number);
    const day = fields ? toDay(...fields) : NaN;
    if (day >= GPS_EPOCH) return day;
  }
  throw new PhasecombError('usage', `"${text}" is not a day of GPS time`, {
    hint: 'Write it as 2020-001, 2020-01-01 or 2086:3 (GPS week and day).',
  });
}

export const zeroPad = (value: number, width: number): string => String(value).padStart(width, '0');

const hourOf = (day: Day): number => 24 * (day % 1);

/** Fills `{yyyy}`, `{yy}`, `{ddd}`, `{week}`, `{dow}`, `{hh}`, and `{sunday}`: the year and day that begin the week. */
export function fillDay(template: string, day: Day): string {
  const calendar = calendarOf(day);
  return template.replace(PLACEHOLDER, (_, name: string) => PLACEHOLDERS[name](calendar, day));
}

const PLACEHOLDERS: Record<string, (calendar: CalendarDay, day: Day) => string> = {
  sunday: ({ week }) => fillDay('{yyyy}{ddd}', dayOfGpsWeek(week, 0)),
  yyyy: ({ year }) => String(year),
  yy: ({ year }) => zeroPad(year % 100, 2),
  ddd: ({ dayOfYear }) => zeroPad(dayOfYear, 3),
  week: ({ week }) => zeroPad(week, 4),
  dow: ({ dayOfWeek }) => String(dayOfWeek),
  hh: (_, day) => zeroPad(hourOf(day), 2),
};
const PLACEHOLDER = /\{(sunday|yyyy|yy|ddd|week|dow|hh)\}/g;

export const formatDay = (day: Day): string => fillDay(hourOf(day) ? '{yyyy}-{ddd}T{hh}' : '{yyyy}-{ddd}', day);

/** The inverse of `formatDay`. */
export function dayOfLabel(label: string): Day {
  const [date, hour = '0'] = label.split('T');
  return parseDay(date) + Number(hour) / 24;
}

const splitSeconds = (seconds: number): number[] => [
  Math.floor(seconds / 3600),
  Math.floor(seconds / 60) % 60,
  seconds % 60,
];

export const formatTimeOfDay = (seconds: number): string =>
  splitSeconds(Math.round(seconds))
    .map((field) => zeroPad(field, 2))
    .join(':');

/** The same instant with its seconds in [0, 86400). */
export function normalize(epoch: Epoch): Epoch {
  const day = Math.floor(epoch.day);
  const seconds = secondsFrom(day, epoch);
  const days = Math.floor(seconds / DAY_SECONDS);
  return { day: day + days, seconds: seconds - days * DAY_SECONDS };
}

export function formatEpoch(epoch: Epoch): string {
  const { day, seconds } = normalize(epoch);
  return `${formatDay(day)} ${formatTimeOfDay(seconds)}`;
}

/** Year, month, day, hour, minute and second. */
export function fieldsOf(epoch: Epoch): number[] {
  const { day, seconds } = normalize(epoch);
  const { year, month, dayOfMonth } = calendarOf(day);
  return [year, month, dayOfMonth, ...splitSeconds(seconds)];
}

/** The inverse of `fieldsOf`; undefined where the fields name no instant. */
export function epochOf(fields: readonly number[]): Epoch | undefined {
  const day = dayOfDate(fields[0], fields[1], fields[2]);
  const hour = fields[3];
  const minute = fields[4];
  const second = fields[5];
  const seconds = 3600 * hour + 60 * minute + second;
  // Writers that round a time after splitting it give second 60, or minute 60.
  const valid =
    hour >= 0 &&
    minute >= 0 &&
    (minute < 60 || (minute === 60 && second === 0)) &&
    second >= 0 &&
    second <= 60 &&
    seconds <= DAY_SECONDS;
  return valid && !Number.isNaN(day) ? { day, seconds } : undefined;
}

export const epochOfWallClock = (date: Date): Epoch =>
  normalize({ day: UNIX_EPOCH, seconds: Math.floor(date.getTime() / 1000) });

export const secondsFrom = (day: Day, epoch: Epoch): number => (epoch.day - day) * DAY_SECONDS + epoch.seconds;

/** 00:00 to 24:00, both included. */
export function dayGrid(intervalSeconds: number, days = 1): Float64Array {
  const epochs = new Float64Array((days * DAY_SECONDS) / intervalSeconds + 1);
  for (let t = 0; t < epochs.length; t++) epochs[t] = t * intervalSeconds;
  return epochs;
}

/** The days on which GPS − UTC grew by a second (IERS Bulletin C). */
const LEAP_DAYS: Day[] = [
  44_786, 45_151, 45_516, 46_247, 47_161, 47_892, 48_257, 48_804, 49_169, 49_534, 50_083, 50_630, 51_179, 53_736,
  54_832, 56_109, 57_204, 57_754,
];

export const leapSeconds = (day: Day): number => LEAP_DAYS.filter((leap) => leap <= day).length;

/**
 * Seconds to add to an epoch of the named time system to have GPS time; undefined for an unknown name.
 * GLO is left out: files differ on whether it means UTC or UTC + 3 h.
 */
export function secondsToGpsTime(timeSystem: string, day: Day): number | undefined {
  if (['GPS', 'G', 'GAL', 'E', 'QZS', 'J', 'IRN', 'I'].includes(timeSystem)) return 0;
  if (['BDT', 'BDS', 'C'].includes(timeSystem)) return 14;
  if (timeSystem === 'TAI') return -19;
  return timeSystem === 'UTC' ? leapSeconds(day) : undefined;
}

/** By the UTC date. */
export const today = (): Day => epochOfWallClock(new Date()).day;
