import { PhasecombError } from '../../errors.js';
import { parseSatellite } from '../../gnss/satellites.js';
import { epochOf, gpsSecondsOf, WEEK_SECONDS } from '../../gnss/time.js';
import { type Elements, type EphemerisMessage, type StreamSystem, TIME_ORIGINS } from '../../products/stream.js';
import { FETCH_AGAIN } from '../text/unpack.js';

export const NAVIGATION_FIRST_LINE = /^ *\d\.?\d* +N.*RINEX VERSION \/ TYPE/;

/** A record's numbers after its epoch, four to a line (RINEX 3.04, tables A6, A8 and A14). */
const NAMES = [
  'af0',
  'af1',
  'af2',
  'issue',
  'crs',
  'motionChange',
  'meanAnomaly',
  'cuc',
  'eccentricity',
  'cus',
  'rootA',
  'toe',
  'cic',
  'node',
  'cis',
  'inclination',
  'crc',
  'perigee',
  'nodeRate',
  'inclinationRate',
  'source',
  'week',
  'spare',
  'accuracy',
  'health',
  'groupDelay',
  'last',
] as const;
const [LINES, FIELD_WIDTH] = [8, 19];
/** Of Galileo's data sources: the clock is that of E5a and E1. */
const FNAV_BIT = 256;
const URA_METERS = [2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144];

/** The GPS, Galileo and BeiDou records of a RINEX 3 navigation file. */
export function readNavigation(text: Buffer, file: string): EphemerisMessage[] {
  const lines = text.toString('latin1').trimEnd().split(/\r?\n/);
  if (!/^ *3\./.test(lines[0]))
    throw new PhasecombError('unknown-format', 'of navigation files, only RINEX 3 is read', {
      file,
      line: 1,
      hint: 'Convert it to that version.',
    });
  const first = lines.findIndex((line) => line.includes('END OF HEADER')) + 1;
  const messages: EphemerisMessage[] = [];
  for (let i = first; i < lines.length; i++) {
    const system = lines[i][0];
    if (system !== 'G' && system !== 'E' && system !== 'C') continue;
    const record = lines.slice(i, i + LINES);
    const fields = record.flatMap((line) =>
      [0, 1, 2, 3].map((k) => line.slice(4 + FIELD_WIDTH * k, 4 + FIELD_WIDTH * (k + 1))),
    );
    const { source, spare, last, ...values } = Object.fromEntries(
      NAMES.map((name, k) => [name, Number((fields.at(k + 1) ?? '').replace(/d/i, 'e').trim() || NaN)]),
    ) as Record<(typeof NAMES)[number], number>;
    const [satellite, epoch] = [
      parseSatellite(lines[i].slice(0, 3)),
      epochOf(fields[0].trim().split(/ +/).map(Number)),
    ];
    if (
      !satellite ||
      !epoch ||
      record.length < LINES ||
      record.slice(1).some((line) => !line.startsWith(' ')) ||
      Object.values(values).some(Number.isNaN)
    )
      throw new PhasecombError('malformed', 'this ephemeris is cut or unreadable', {
        file,
        line: i + 1,
        hint: FETCH_AGAIN,
      });
    const elements: Elements = {
      ...values,
      toc: gpsSecondsOf(epoch.day, epoch.seconds) % WEEK_SECONDS,
      // RINEX counts Galileo's weeks as GPS's.
      week: system === 'E' ? values.week - TIME_ORIGINS.E.week : values.week,
      accuracy: accuracyIndex(system, values.accuracy),
      // The message has E5b's three bits and then E1's, and RINEX has E5a's between them.
      health: system === 'E' ? ((values.health >> 6) << 3) | (values.health & 7) : values.health,
      ...(system === 'G'
        ? { clockIssue: last, l2Code: source, flags: 2 * (spare || 0) }
        : { secondGroupDelay: last || 0 }),
    };
    messages.push({
      kind: 'ephemeris',
      system,
      satellite,
      elements,
      isFnav: (system === 'E' && (source & FNAV_BIT) !== 0) || undefined,
    });
  }
  return messages;
}

/** From meters to Galileo's SISA, or to the others' URA. */
function accuracyIndex(system: StreamSystem, meters: number): number {
  if (system !== 'E') return meters >= 0 && meters <= 6144 ? URA_METERS.findIndex((limit) => meters <= limit) : 15;
  const band = [0.5, 1, 2, 6].findIndex((limit) => meters >= 0 && meters <= limit);
  return band < 0
    ? 255
    : [0, 50, 75, 100][band] + Math.round((meters - [0, 0.5, 1, 2][band]) / [0.01, 0.02, 0.04, 0.16][band]);
}
