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

/** Reads a three-column name; old files leave out GPS's letter and the leading zero. */
export function parseSatellite(text: string): Satellite | undefined {
  const match = /^([A-Z ])([ \d]\d)$/.exec(text.toUpperCase());
  if (!match || Number(match[2]) === 0) return undefined;
  return (match[1].trim() || 'G') + match[2].replace(' ', '0');
}

/** Undefined for a system that is not combined. The vehicle number tells BeiDou's generations when PRNs move. */
export function groupOf(satellite: Satellite, svn = ''): Group | undefined {
  if (!satellite.startsWith('C')) return GROUPS.find((group) => satellite.startsWith(GROUP_SYSTEMS[group]));
  const third = /^C[02]/.test(svn) ? svn.startsWith('C2') : Number(satellite.slice(1)) >= FIRST_BDS3_PRN;
  return third ? 'BDS-3' : 'BDS-2';
}

/** Whether a list of satellites, system letters and groups names this satellite. */
export const isAmong = (names: readonly string[], satellite: Satellite, svn?: string): boolean =>
  [satellite, satellite[0], groupOf(satellite, svn) ?? ''].some((name) => names.includes(name));

export const systemOfLetter = (letter: string): System | undefined => SYSTEMS.find((system) => system === letter);
export const systemOf = (satellite: Satellite): System | undefined => systemOfLetter(satellite[0]);
