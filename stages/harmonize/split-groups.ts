import type { GroupContributions } from '../data/contribution.js';
import type { Harmonized } from '../data/harmonized.js';

/** The groups to which some center contributes with weight. */
export function splitIntoGroups({ constellation, attitudes }: Harmonized): GroupContributions<'one attitude'>[] {
  const groups = Array.from(constellation.groups, ([group, satellites]) => ({
    group,
    contributions: attitudes.contributions.filter(({ satellite }) => satellites.includes(satellite)),
  }));
  return groups.filter(({ contributions }) => contributions.some(({ votes }) => votes));
}
