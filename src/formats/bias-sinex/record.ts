import { systemOfLetter } from '../../gnss/satellites.js';
import { frequencyHz, isPhase } from '../../gnss/signals.js';
import type { Day } from '../../gnss/time.js';
import type { BiasRecord } from '../../products/bias.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval } from '../text/sinex.js';
import { DRAFT_SOLUTION, SOLUTION } from './layout.js';

const TYPES: Partial<Record<string, BiasRecord['type']>> = {
  OSB: 'OSB',
  DSB: 'DSB',
  DCB: 'DSB',
  ISB: 'ISB',
  LCB: 'ISB',
};
const SIGNAL = /^[CL]\d[A-Z?]$/;

export const svnOf = (scanner: Scanner): string | undefined => /^[A-Z]\d{3}$/.exec(scanner.field(SOLUTION.svn))?.[0];

/** A line of the solution in either layout, or why it cannot be used. A blank type follows the file's mode. */
export function readBiasRecord(scanner: Scanner, day: Day, absolute: boolean): BiasRecord | string {
  const columns = /^\d\d:\d{3}:\d{5}$/.test(scanner.field(DRAFT_SOLUTION.start)) ? DRAFT_SOLUTION : SOLUTION;
  const name = scanner.field(columns.type);
  const type = name ? TYPES[name] : absolute ? 'OSB' : 'DSB';
  if (!type) return /^(IFB|WLB|NLB)$/.test(name) ? `the type ${name} has no defined meaning` : 'not a bias record';

  const letter = scanner.field(columns.prn) || scanner.field(columns.svn);
  const satellite = /^[A-Z]$/.test(letter) ? letter : scanner.satellite(columns.prn[0]);
  // BeiDou's B1I was on band 1 before RINEX 3.03.
  const [signal, second] = [columns.signal, columns.second].map((column) =>
    satellite?.startsWith('C') ? scanner.field(column).replace(/1(?=[IQ])/, '2') : scanner.field(column),
  );
  const interval = parseInterval(day, scanner.field(columns.start), scanner.field(columns.end));
  if (!satellite || !SIGNAL.test(signal) || (type !== 'OSB' && !SIGNAL.test(second)) || !interval)
    return 'unreadable satellite, signal or interval';

  const system = systemOfLetter(satellite[0]);
  // A GLONASS cycle depends on the channel, which the file does not give.
  const cycleSeconds =
    type === 'OSB' && system && system !== 'R' && isPhase(signal) ? 1 / frequencyHz(system, signal) : NaN;
  const toSeconds = { ns: 1e-9, cyc: cycleSeconds }[scanner.field(columns.unit).toLowerCase()] ?? NaN;
  if (Number.isNaN(toSeconds)) return 'a unit that cannot be converted for its signal';

  const value = scanner.number(columns.value);
  const sigma = scanner.number(columns.sigma);
  const slope = scanner.field(columns.slope) ? scanner.number(columns.slope) : 0;
  const spills = [columns.value[0] - 1, columns.value[1] + 1].some((column) => scanner.field([column, column]));
  if (Number.isNaN(value + slope) || spills) return 'unreadable value';
  if (slope !== 0 && interval.start === -Infinity && interval.end === Infinity) return 'a slope without an epoch';

  return {
    type,
    satellite,
    svn: svnOf(scanner),
    station: scanner.field(columns.station) || undefined,
    signal,
    second: type === 'OSB' ? undefined : second,
    start: interval.start,
    end: interval.end,
    valueSeconds: value * toSeconds,
    sigmaSeconds: Number.isNaN(sigma) ? undefined : sigma * toSeconds,
    slope: slope === 0 ? undefined : slope * toSeconds,
  };
}

/** The same for all records of one bias. */
export const seriesKey = ({ type, satellite, station = '', signal, second = '' }: BiasRecord): string =>
  type + satellite + signal + second + station;
