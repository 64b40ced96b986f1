import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { DEFAULT_PREFIXES, type Campaign } from './schema.js';

/** An ultra-rapid product is issued four times a day. Each issue is a day that begins at its hour, and a predicted one. */
const HOURS = [0, 6, 12, 18];

export const issuesOf = (day: Day, hours: readonly number[] = HOURS): Day[] => hours.map((hour) => day + hour / 24);

/** The days from `first` to `last`; for an ultra-rapid campaign, their issues, or those of one hour. */
export function daysBetween({ settings }: Campaign, first: Day, last: Day, hour?: number): Day[] {
  if (hour !== undefined && !HOURS.includes(hour))
    throw new PhasecombError('usage', `no ultra-rapid product begins at hour ${hour}`, {
      hint: 'They begin at 00, 06, 12 and 18 h.',
    });
  const days = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  return settings.ultraRapid ? days.flatMap((day) => issuesOf(day, hour === undefined ? HOURS : [hour])) : days;
}

/** The campaign as an ultra-rapid one, if an hour is asked for or its orbits' names hold one. */
export function withSpan(campaign: Campaign, hour?: number): Campaign {
  const { settings, catalog } = campaign;
  const names = Object.values(settings.centers).flatMap(
    ({ orbit, product }) => orbit ?? (product ? catalog.products[product].names.flatMap((era) => era.orbit ?? []) : []),
  );
  if (hour !== undefined && settings.ultraRapid === false)
    throw new PhasecombError('usage', '--hour is for ultra-rapid products, and the campaign has ultraRapid: false');
  if (!(settings.ultraRapid ?? (hour !== undefined || names.some((name) => name.includes('{hh}'))))) return campaign;
  const { prefix } = settings.output;
  const output = {
    ...settings.output,
    prefix: prefix === DEFAULT_PREFIXES.daily ? DEFAULT_PREFIXES.ultraRapid : prefix,
  };
  return { ...campaign, settings: { ...settings, ultraRapid: true, output } };
}
