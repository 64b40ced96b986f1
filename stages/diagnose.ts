import { groupBy, maxBy } from '../src/collections.js';
import { fitsBetter, splitByHalf } from '../src/estimation/patterns.js';
import { lengthOf } from '../src/estimation/shape/nodes.js';
import type { Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../src/gnss/satellites.js';
import type { Contribution } from '../src/products/center.js';
import type { AntennaConvention, GroupSolution } from '../src/products/combined.js';

type Differences = { satellite: Satellite; cycles: number }[];

/** Names the option that would explain a center's residuals, if they show its pattern against most other centers. */
export function diagnose(
  { group, contributions, widelanes, phaseClocks }: GroupSolution,
  convention: AntennaConvention,
  blockIir: ReadonlySet<Satellite>,
  report: Report,
): void {
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group]);
  const byCenter = groupBy(
    contributions.filter(({ phase }) => phase),
    ({ center }) => center,
  );
  const widelaneOf = ({ phase }: Contribution): number => phase?.widelaneCycles ?? NaN;
  const narrowlaneOf = (own: Contribution): number => {
    const level = maxBy(phaseClocks.fits.get(own)?.arcs ?? [], lengthOf)?.level ?? NaN;
    const fix = widelanes.fixes.get(own);
    const wide = fix?.status === 'fixed' ? fix.cycles * pair.phasePerWidelaneCycle : NaN;
    return (level + wide - (own.phase?.meanSeconds ?? NaN)) / pair.narrowlaneSeconds;
  };

  for (const [center, own] of byCenter) {
    const others = [...byCenter].filter(([name, [{ votes }]]) => name !== center && votes);
    const showsAgainstMost = (
      valueOf: (own: Contribution) => number,
      shows: (rows: Differences) => boolean,
    ): boolean => {
      const showing = others.filter(([, theirs]) =>
        shows(
          own.flatMap((mine) =>
            theirs
              .filter(({ satellite }) => satellite === mine.satellite)
              .map((other) => ({ satellite: mine.satellite, cycles: valueOf(mine) - valueOf(other) })),
          ),
        ),
      );
      return 2 * showing.length > others.length;
    };
    const applies = convention.appliers.has(center);
    const changes = new Map(
      own.map(({ satellite }) => [satellite, (applies ? 1 : -1) * convention.widelaneCycles(satellite)]),
    );
    if (
      showsAgainstMost(widelaneOf, (rows) =>
        fitsBetter(rows.map((row) => ({ ...row, change: changes.get(row.satellite) ?? NaN }))),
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
        splitByHalf(rows.map((row) => ({ ...row, marked: blockIir.has(row.satellite) }))),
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
