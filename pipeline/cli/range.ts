import { PhasecombError } from '../../src/errors.js';
import { calendarOf, dayOfGpsWeek, formatDay, parseDay, today, type Day } from '../../src/gnss/time.js';
import { pairingLines, type FolderCampaign } from '../campaign/from-folder.js';
import type { DayRequest } from '../campaign/load-day.js';
import type { StationRequest } from '../stations/request.js';
import { fetchLog } from './fetch-log.js';
import { Terminal } from './terminal.js';

export interface RangeFlags {
  week?: string;
  day?: string;
  from?: string;
  to?: string;
}

/** A day as `parseDay` reads it, or `today`, or `-3` for three days before; by the UTC date. */
export const dayOf = (text: string): Day =>
  /^(today|-\d{1,4})$/.test(text) ? today() + (Number(text) || 0) : parseDay(text);

/** The first and the last day. */
export function rangeOf({ week, day, from, to }: RangeFlags): [Day, Day] {
  const given = Object.entries({ week, day, from, to }).flatMap(([name, value]) => (value === undefined ? [] : [name]));
  if (!['week', 'day', 'from,to'].includes(given.join()))
    throw new PhasecombError('usage', 'give --week, or --day, or both --from and --to');
  if (week === undefined) {
    const [first, last] = [from, to].map((text) => dayOf(text ?? day ?? ''));
    if (first > last) throw new PhasecombError('usage', `--from ${formatDay(first)} is after --to ${formatDay(last)}`);
    return [first, last];
  }
  if (!/^(this|-?\d{1,4})$/.test(week))
    throw new PhasecombError('usage', `"${week}" is not a week`, {
      hint: 'Write a GPS week such as 2300, or `this`, or -2 for two weeks back.',
    });
  const first = dayOfGpsWeek(/^\d/.test(week) ? Number(week) : calendarOf(today()).week + (Number(week) || 0), 0);
  return [first, first + 6];
}

export function countOf(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^[1-9]\d{0,2}$/.test(text))
    throw new PhasecombError('usage', `${flag} takes a number from 1 to 999, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

export type DayFlags = Omit<DayRequest, 'day'> & { day?: string };

export const dayRequest = <F extends DayFlags>(
  flags: F,
  terminal: Terminal,
): Omit<F, 'day'> & Pick<DayRequest, 'day'> => ({
  onFolder: (found: FolderCampaign) => {
    for (const line of pairingLines(found)) terminal.log.info(line);
  },
  ...flags,
  day: flags.day === undefined ? undefined : dayOf(flags.day),
  onSupply: fetchLog(terminal),
});

export const hasRange = ({ week, day, from, to }: RangeFlags): boolean => (week ?? day ?? from ?? to) !== undefined;

export function hourFlag(text: string | undefined): number | undefined {
  if (text !== undefined && !/^\d\d?$/.test(text))
    throw new PhasecombError('usage', `--hour takes 00, 06, 12 or 18, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

export type StationFlags = Omit<StationRequest, 'jobs'> & { jobs?: string };

export const stationRequest = (
  { jobs }: StationFlags,
  terminal: Terminal,
): Required<Pick<StationRequest, 'onStation'>> & { jobs: number | undefined } => ({
  jobs: countOf('--jobs', jobs),
  onStation: (done, count) => {
    if (count > 1) terminal.log.info({ done, count }, `${done} of ${count} stations done`);
  },
});
