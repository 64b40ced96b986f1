import { chooseBasePair, supportedPairs } from '../../src/biases/choose-pair.js';
import { GROUP_SYSTEMS, type Group } from '../../src/gnss/satellites.js';
import { basePairOf, type BasePair } from '../../src/gnss/signals.js';
import type { Report } from '../../src/results/findings.js';
import type { CenterWithOsbs, Constellation } from '../data/harmonized.js';

/** Gives each group the base pair that most of its voting centers support. */
export function chooseBasePairs(
  centers: readonly CenterWithOsbs[],
  constellation: Constellation,
  report: Report,
): Constellation {
  const basePairs = new Map<Group, BasePair>();
  for (const [group, satellites] of constellation.groups) {
    const offers = centers
      .filter(({ role }) => role !== 'orbit-only')
      .map(({ name, role, osbs }) => {
        const records = satellites
          .filter((satellite) => constellation.admitted.get(name)?.has(satellite))
          .map((satellite) => osbs.bySatellite.get(satellite) ?? []);
        const pairs = supportedPairs(group, records, osbs.references.get(GROUP_SYSTEMS[group]));
        return { name, role, ...pairs, ...(role === 'float' && { byPhases: [] }) };
      });
    const base = chooseBasePair(
      group,
      offers.filter(({ role }) => role !== 'comparison'),
    );
    basePairs.set(group, base);

    const [codes, usual] = [base, basePairOf(group)].map((pair) => pair.codes.join('/'));
    if (codes !== usual) {
      const others = [...constellation.groups.keys()]
        .filter((other) => other !== group && GROUP_SYSTEMS[other] === GROUP_SYSTEMS[group])
        .map((other) => `; those of ${other} refer to ${basePairOf(other).codes.join('/')}`);
      const message = `the clocks of ${group} refer to ${codes}, which the centers support better than ${usual}${others.join('')}`;
      report({ reason: 'base-pair', group, message });
    }
    for (const { name: center, byPhases } of offers)
      if (byPhases.length > 0 && !byPhases.includes(base)) {
        const message = `${group} stays float: its phase biases go with ${byPhases[0].codes.join('/')}, and the day's base pair is ${codes}`;
        report({ reason: 'biases-unusable', center, group, message });
      }
  }
  return { ...constellation, basePairs };
}
