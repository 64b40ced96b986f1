import type { PairDifferences } from '../../src/estimation/conventions/pair-tests.js';
import { traitsOf } from '../../src/products/center.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { withTraits } from '../../stages/data/conventions.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { CenterWithOsbs, Harmonized, PreparedDay } from '../../stages/data/harmonized.js';
import type { Setup } from '../../stages/data/setup.js';
import { chooseBasePairs } from '../../stages/harmonize/choose-base-pairs.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { combineOrbits } from '../../stages/harmonize/combine-orbits.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { differenceCenters } from '../../stages/harmonize/difference-centers.js';
import { findConventions } from '../../stages/harmonize/find-conventions.js';
import { recallFractions } from '../../stages/harmonize/recall-fractions.js';
import { reduceClocks } from '../../stages/harmonize/reduce-clocks.js';
import { splitIntoGroups } from '../../stages/harmonize/split-groups.js';
import { unifyAntennas } from '../../stages/harmonize/unify-antennas.js';
import { unifyAttitude } from '../../stages/harmonize/unify-attitude.js';

/** Brings the centers to one orbit, bias form, antenna model, grid and attitude, to be combined or compared. */
export function harmonize(setup: Setup, report: Report): Harmonized {
  return toOneModel(toOneOrbit(setup, report), setup, report);
}

/** The same, with the conventions that the centers' products prove. The centers are then split into groups. */
export function harmonizeUnasked(
  given: Setup,
  { fractions: remembered }: Evidence,
  report: Report,
): Omit<PreparedDay, 'inputs'> {
  const common = toOneOrbit(given, report);
  const tried = (setup: Setup): Pick<PreparedDay, 'setup' | 'harmonized' | 'groups'> & Trial => {
    const findings: Finding[] = [];
    const harmonized = toOneModel(common, setup, (finding) => findings.push(finding));
    const groups = splitIntoGroups(harmonized, setup, (finding) => findings.push(finding));
    return { setup, harmonized, groups, findings, pairs: differenceCenters(groups, harmonized, setup) };
  };
  const asDeclared = tried(given);
  const found = findConventions(asDeclared.pairs, given, report);
  const { setup, harmonized, groups, findings, pairs } =
    found.traits.size > 0 ? tried(withTraits(given, found)) : asDeclared;
  findings.forEach(report);
  const recalled = recallFractions(groups, setup.findConventions ? pairs : [], remembered, harmonized, report);
  return {
    setup,
    harmonized,
    groups: recalled.groups,
    conventions: { ...found, summaries: [...found.summaries, ...recalled.summaries] },
    fractions: recalled.fractions,
  };
}

interface Trial {
  findings: Finding[];
  pairs: PairDifferences[];
}

/** What no convention bears on. */
type OnOneOrbit = Pick<Harmonized, 'constellation' | 'orbits'> & { centers: CenterWithOsbs[] };

function toOneOrbit(setup: Setup, report: Report): OnOneOrbit {
  const satellites = chooseSatellites(setup, report);
  const orbits = combineOrbits(satellites, setup, report);
  const centers = convertToOsbs(setup.centers, satellites, setup, report);
  return { constellation: chooseBasePairs(centers, satellites, report), orbits, centers };
}

function toOneModel({ constellation, orbits, centers }: OnOneOrbit, setup: Setup, report: Report): Harmonized {
  const withOsbs = centers.map((center, i) => ({ ...center, ...traitsOf(setup.centers[i]) }));
  const antennas = unifyAntennas(withOsbs, constellation, setup, report);
  const contributions = reduceClocks(antennas, constellation, orbits, setup, report);
  const attitudes = unifyAttitude(contributions, constellation, orbits, setup, report);
  return { constellation, orbits, antennas, attitudes };
}
