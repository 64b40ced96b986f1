import type { Report } from '../../src/results/findings.js';
import type { Harmonized } from '../../stages/data/harmonized.js';
import type { Setup } from '../../stages/data/setup.js';
import { chooseBasePairs } from '../../stages/harmonize/choose-base-pairs.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { combineOrbits } from '../../stages/harmonize/combine-orbits.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { reduceClocks } from '../../stages/harmonize/reduce-clocks.js';
import { unifyAntennas } from '../../stages/harmonize/unify-antennas.js';
import { unifyAttitude } from '../../stages/harmonize/unify-attitude.js';

/** Brings the centers to one orbit, bias form, antenna model, grid and attitude, to be combined or compared. */
export function harmonize(setup: Setup, report: Report): Harmonized {
  const satellites = chooseSatellites(setup, report);
  const orbits = combineOrbits(satellites, setup, report);
  const withOsbs = convertToOsbs(setup.centers, satellites, setup, report);
  const constellation = chooseBasePairs(withOsbs, satellites, report);
  const antennas = unifyAntennas(withOsbs, constellation, setup, report);
  const contributions = reduceClocks(antennas, constellation, orbits, setup, report);
  const attitudes = unifyAttitude(contributions, constellation, orbits, setup, report);
  return { constellation, orbits, antennas, attitudes };
}
