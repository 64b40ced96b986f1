/** One ephemeris of GPS, Galileo or BeiDou. Its numbers have the same order in RINEX 2, 3 and 4. */

import type { Satellite } from '../../gnss/satellites.js';
import { type Epoch, gpsSecondsOf, WEEK_SECONDS } from '../../gnss/time.js';
import { type Elements, type EphemerisMessage, type StreamSystem, TIME_ORIGINS } from '../../products/stream.js';

export interface NavigationRecord {
  system: StreamSystem;
  satellite: Satellite;
  /** The clock's, in the system's own time. */
  epoch: Epoch;
  /** As RINEX 4 names it. */
  message?: string;
  line: number;
  /** The columns before the first of a line's four fields. */
  indent: number;
  /** With blanks in place of the satellite and the epoch. */
  lines: string[];
}

/** RINEX 3.04, tables A6, A8 and A14. */
const LINES = [
  ['af0', 'af1', 'af2'],
  ['issue', 'crs', 'motionChange', 'meanAnomaly'],
  ['cuc', 'eccentricity', 'cus', 'rootA'],
  ['toe', 'cic', 'node', 'cis'],
  ['inclination', 'crc', 'perigee', 'nodeRate'],
  ['inclinationRate', 'source', 'week', 'spare'],
  ['accuracy', 'health', 'groupDelay', 'delayOrIssue'],
  ['sent', 'clockAge'],
] as const;
type Fields = Record<(typeof LINES)[number][number], number>;

/** The last line has nothing that orbit or clock depend on. */
export const FEWEST_LINES = LINES.length - 1;
const FIELD_WIDTH = 19;
const FIELD = /^ *[-+]?\d*\.\d+[DE][-+]\d+$/i;
const WORD = /^[-+]?(\d+\.?\d*|\.\d+)([DE][-+]?\d+)?$/i;

/** The fields that must be there, with the largest size that any of the three systems' messages has room for. */
const LARGEST = {
  af0: 2 ** -4,
  af1: 2 ** -26,
  af2: 2 ** -48,
  issue: 1023,
  crs: 2048,
  crc: 2048,
  cus: 2 ** -14,
  cuc: 2 ** -14,
  cis: 2 ** -14,
  cic: 2 ** -14,
  eccentricity: 0.5,
  rootA: 8192,
  toe: WEEK_SECONDS,
  meanAnomaly: 2 * Math.PI,
  node: 2 * Math.PI,
  perigee: 2 * Math.PI,
  inclination: Math.PI,
  motionChange: Math.PI * 2 ** -28,
  nodeRate: Math.PI * 2 ** -20,
  inclinationRate: Math.PI * 2 ** -30,
  health: 511,
};
const REQUIRED = Object.keys(LARGEST) as (keyof typeof LARGEST)[];
/** In √m. A RINEX 2 file of another system may be headed as GPS's, but the orbits lie higher. */
const ROOT_A = { least: 4000, mostOfGps: 5250 };
const MAX_TOE_FROM_TOC_SECONDS = 4 * 3600;
const MAX_GROUP_DELAY_SECONDS = 2 ** -23;

/** Galileo's data sources: the messages that were received, and the frequencies that the clock is of. */
const SOURCE = { inav: 0b101, fnav: 0b010, e5aClock: 256, e5bClock: 512 };
const URA_METERS = [2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144];

const numberOf = (word: string): number => (word.trim() ? Number(word.replace(/d/i, 'e')) : NaN);

/** By their columns, where a blank is NaN. Numbers out of their columns are read only if there are `count` or more. */
function numbersIn(line: string, from: number, count: number): number[] | undefined {
  const fields: string[] = [];
  for (let at = from; at < line.length; at += FIELD_WIDTH) fields.push(line.slice(at, at + FIELD_WIDTH));
  const fits = (field: string): boolean => !field.trim() || (field.length === FIELD_WIDTH && FIELD.test(field));
  if (!line.slice(0, from).trim() && fields.every(fits) && line.length <= 80) return fields.map(numberOf);
  const words = line.trim().split(/\s+|(?<=\d)(?=[-+])/);
  return words.length >= count && words.length <= 4 && words.every((word) => WORD.test(word))
    ? words.map(numberOf)
    : undefined;
}

function fieldsOf({ lines, indent }: NavigationRecord): Fields | undefined {
  const fields: Partial<Fields> = {};
  for (const [i, names] of LINES.entries()) {
    const count = names.filter((name) => name !== 'spare' && name !== 'clockAge').length;
    const numbers = numbersIn(lines.at(i) ?? '', indent + (i === 0 ? FIELD_WIDTH : 0), count);
    if (i < FEWEST_LINES && (!numbers || numbers.length > names.length)) return undefined;
    names.forEach((name, k) => (fields[name] = numbers?.at(k) ?? NaN));
  }
  return fields as Fields;
}

/** Undefined if the record does not tell, or contradicts itself. */
function isFnavOf({ source, delayOrIssue }: Fields, message: string | undefined): boolean | undefined {
  const has = (bits: number): boolean => (source & bits) !== 0;
  // A receiver that has both messages names both, and says whose clock it gives.
  const hasBoth = has(SOURCE.inav) && has(SOURCE.fnav);
  const isFnav = message === 'FNAV' || has(SOURCE.e5aClock) || (has(SOURCE.fnav) && !hasBoth);
  const isInav = message === 'INAV' || has(SOURCE.e5bClock) || (has(SOURCE.inav) && !hasBoth);
  if (isFnav !== isInav) return isFnav;
  // Only I/NAV has the group delay of E5b.
  return !source && !message && delayOrIssue ? false : undefined;
}

/** Some writers give angles from 0 to 2π, for which a message has no room. */
const signedAngle = (radians: number): number =>
  Math.abs(radians) > Math.PI + 1e-10 ? radians - 2 * Math.PI * Math.sign(radians) : radians;

/** The ephemeris as its message has it, or why there is none. */
export function ephemerisOf(record: NavigationRecord, note: (what: string) => void): EphemerisMessage | string {
  const { system, satellite, epoch, lines } = record;
  const misfit = 'it has too few or too many lines';
  if (lines.length < FEWEST_LINES || lines.length > LINES.length) return misfit;
  const fields = fieldsOf(record);
  if (!fields) return 'a number is unreadable';
  const { source, spare, delayOrIssue, clockAge, sent, ...values } = fields;
  const wrong = REQUIRED.find((name) => !(Math.abs(values[name]) <= LARGEST[name] * (1 + 1e-9)));
  if (wrong) return `its ${wrong} is blank or out of range`;
  if (values.rootA < ROOT_A.least || (system === 'G' && values.rootA > ROOT_A.mostOfGps) || values.eccentricity < 0)
    return 'its orbit is not one of its system';
  if (!Number.isInteger(values.issue) || values.issue < 0) return 'its issue of data is no whole number';
  if (Math.abs(values.groupDelay) > MAX_GROUP_DELAY_SECONDS) return 'its group delay is out of range';

  // Writers count weeks from several origins, modulo 1024, or give that of transmission. The date is beyond doubt.
  const toc = gpsSecondsOf(epoch.day, epoch.seconds);
  const gpsWeek = Math.round((toc - values.toe) / WEEK_SECONDS);
  const week = gpsWeek - TIME_ORIGINS[system].week;
  if (Math.abs(gpsWeek * WEEK_SECONDS + values.toe - toc) > MAX_TOE_FROM_TOC_SECONDS)
    return 'its toe does not fit its date';
  if (lines.length < LINES.length) {
    // Were another line missing, the week or the accuracy would not be in its place.
    if ((values.week - week) % 1024 !== 0 || !(values.accuracy <= 8192) || Number.isNaN(delayOrIssue)) return misfit;
  }
  if (Number.isNaN(sent)) note('an ephemeris without its time of transmission');

  const isFnav = system === 'E' && isFnavOf(fields, record.message);
  if (isFnav === undefined) return 'its data sources do not tell I/NAV from F/NAV';
  if (Number.isNaN(values.groupDelay + (system === 'G' || isFnav ? 0 : delayOrIssue)))
    note('a blank group delay is passed on as zero');
  const elements: Elements = {
    ...values,
    week,
    toc: toc % WEEK_SECONDS,
    meanAnomaly: signedAngle(values.meanAnomaly),
    node: signedAngle(values.node),
    perigee: signedAngle(values.perigee),
    groupDelay: values.groupDelay || 0,
    accuracy: accuracyIndex(system, values.accuracy),
    // The message has E5b's three bits and then E1's, and RINEX has E5a's between them.
    health: system === 'E' ? ((values.health >> 6) << 3) | (values.health & 7) : values.health,
    ...(system === 'G'
      ? { clockIssue: delayOrIssue || values.issue, l2Code: source || 0, flags: 2 * (spare || 0) }
      : { secondGroupDelay: delayOrIssue || 0 }),
    ...(system === 'C' && { clockIssue: clockAge || 0 }),
  };
  return { kind: 'ephemeris', system, satellite, elements, isFnav: isFnav || undefined };
}

/** From meters to Galileo's SISA, or to the others' URA. */
function accuracyIndex(system: StreamSystem, meters: number): number {
  if (system !== 'E') return meters >= 0 && meters <= 6144 ? URA_METERS.findIndex((limit) => meters <= limit) : 15;
  const band = [0.5, 1, 2, 6].findIndex((limit) => meters >= 0 && meters <= limit);
  return band < 0
    ? 255
    : [0, 50, 75, 100][band] + Math.round((meters - [0, 0.5, 1, 2][band]) / [0.01, 0.02, 0.04, 0.16][band]);
}
