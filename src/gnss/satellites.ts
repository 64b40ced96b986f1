import { type Day, parseDay } from './time.js';

/** A RINEX satellite name, such as `G01`. */
export type Satellite = string;

export type System = 'G' | 'E' | 'C' | 'J' | 'R';

/** Satellites that share one time offset and one datum at each center, with their system. */
export const GROUP_SYSTEMS = {
  GPS: 'G',
  Galileo: 'E',
  'BDS-2': 'C',
  'BDS-3': 'C',
  QZSS: 'J',
  GLONASS: 'R',
} as const satisfies Record<string, System>;

export type Group = keyof typeof GROUP_SYSTEMS;
export const GROUPS = Object.keys(GROUP_SYSTEMS) as Group[];

export const SYSTEMS = [...new Set(Object.values(GROUP_SYSTEMS))];

const FIRST_BDS3_PRN = 19;
/** From this day on, BDS-3 satellites took most of the lower numbers (IGS satellite metadata, after NABU 20260006). */
export const BEIDOU_RENUMBERING = parseDay('2026-100');

export const GROUP_ASSUMED =
  'taken for BDS-3, which has had most numbers below C19 since April 2026. To tell BDS-2 apart, give satellite metadata of a later date';

/** Reads a three-column name; old files leave out GPS's letter and the leading zero. */
export function parseSatellite(text: string): Satellite | undefined {
  const match = /^([A-Z ])([ \d]\d)$/.exec(text.toUpperCase());
  if (!match || Number(match[2]) === 0) return undefined;
  return (match[1].trim() || 'G') + match[2].replace(' ', '0');
}

const tellsGeneration = (svn = ''): boolean => /^C[02]/.test(svn);

/** Whether neither the vehicle nor the PRN tells a BeiDou satellite's generation. */
export const isGroupAssumed = (satellite: Satellite, svn: string | undefined, day: Day): boolean =>
  day >= BEIDOU_RENUMBERING &&
  satellite.startsWith('C') &&
  Number(satellite.slice(1)) < FIRST_BDS3_PRN &&
  !tellsGeneration(svn);

/**
 * Undefined for a system that is not combined. BeiDou's generation is that of the vehicle, or else that of the PRN on the day.
 * In doubt it is BDS-3: a stranger in that group is tested against it, while a group apart would get an untested datum.
 */
export function groupOf(satellite: Satellite, svn: string | undefined, day: Day): Group | undefined {
  if (!satellite.startsWith('C')) return GROUPS.find((group) => satellite.startsWith(GROUP_SYSTEMS[group]));
  if (tellsGeneration(svn)) return svn?.startsWith('C2') ? 'BDS-3' : 'BDS-2';
  return day >= BEIDOU_RENUMBERING || Number(satellite.slice(1)) >= FIRST_BDS3_PRN ? 'BDS-3' : 'BDS-2';
}

/** Whether a list of satellites, system letters and groups names this satellite. */
export const isAmong = (names: readonly string[], satellite: Satellite, svn: string | undefined, day: Day): boolean =>
  [satellite, satellite[0], groupOf(satellite, svn, day) ?? ''].some((name) => names.includes(name));

export const systemOfLetter = (letter: string): System | undefined => SYSTEMS.find((system) => system === letter);
export const systemOf = (satellite: Satellite): System | undefined => systemOfLetter(satellite[0]);
