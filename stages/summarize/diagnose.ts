import { fitsBetter, splitByHalf } from '../../src/estimation/adjustment/model-signatures.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { groupBy } from '../../src/math/collections.js';
import type { Report } from '../../src/results/findings.js';
import type { Contribution } from '../data/contribution.js';
import type { Harmonized } from '../data/harmonized.js';
import type { GroupSolution } from '../data/solution.js';

type Differences = { satellite: Satellite; cycles: number }[];

/** Names the option that would explain a center's residuals, if they show its pattern against most other centers. */
export function diagnoseModels(
  { group, pair, contributions, widelanes, phaseClocks }: GroupSolution,
  { antennas: convention, constellation: { blockIir } }: Harmonized,
  report: Report,
): void {
  const byCenter = groupBy(
    contributions.filter(({ phase }) => phase),
    ({ center }) => center,
  );
  const widelaneOf = ({ phase }: Contribution): number => phase?.widelaneCycles ?? NaN;
  const narrowlaneOf = (contribution: Contribution): number => {
    const constant = phaseClocks.fits.get(contribution)?.constantSeconds ?? NaN;
    const fix = widelanes.fixes.get(contribution);
    const wide = fix?.status === 'fixed' ? fix.cycles * pair.phasePerWidelaneCycle : NaN;
    return (constant + wide - (contribution.phase?.meanSeconds ?? NaN)) / pair.narrowlaneSeconds;
  };

  for (const [center, contributions] of byCenter) {
    const others = [...byCenter].filter(([name, [{ votes }]]) => name !== center && votes);
    const showsAgainstMost = (
      valueOf: (contribution: Contribution) => number,
      shows: (rows: Differences) => boolean,
    ): boolean => {
      const showing = others.filter(([, theirs]) => {
        const values = new Map(theirs.map((other) => [other.satellite, valueOf(other)]));
        const common = contributions.filter(({ satellite }) => values.has(satellite));
        return shows(
          common.map((mine) => ({
            satellite: mine.satellite,
            cycles: valueOf(mine) - (values.get(mine.satellite) ?? NaN),
          })),
        );
      });
      return 2 * showing.length > others.length;
    };
    const applies = convention.appliers.has(center);
    const changes = new Map(
      contributions.map(({ satellite }) => [satellite, (applies ? 1 : -1) * convention.widelaneCycles(satellite)]),
    );
    if (
      showsAgainstMost(widelaneOf, (rows) =>
        fitsBetter(rows.map(({ satellite, cycles }) => ({ cycles, change: changes.get(satellite) ?? NaN }))),
      )
    )
      report({
        reason: 'antenna-convention',
        center,
        group,
        message: `its widelanes fit the others' clearly better ${applies ? 'without' : 'with'} antenna offsets in them; try centers.${center}.antennaOffsetsInBiases: ${String(!applies)}`,
      });
    if (
      showsAgainstMost(narrowlaneOf, (rows) =>
        splitByHalf(rows.map(({ satellite, cycles }) => ({ cycles, marked: blockIir.has(satellite) }))),
      )
    )
      report({
        reason: 'axis-convention',
        center,
        group,
        message: `just its Block IIR satellites are half a cycle from the others'; try the other value of centers.${center}.blockIirAxes`,
      });
  }
}
