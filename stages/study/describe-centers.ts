import { edgesOf } from '../../src/estimation/midnight/day-edge.js';
import { bandsOf } from '../../src/gnss/signals.js';
import { sortedUnique } from '../../src/math/collections.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { dcbOf } from '../data/contribution.js';
import type { Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { StudiedCenter } from '../data/studied-day.js';

/** What is needed of each center's day to hold it against its next. */
export function describeCenters({ antennas, attitudes, constellation }: Harmonized, { day }: Setup): StudiedCenter[] {
  return antennas.centers.map((products) => {
    const { name: center, orbit, clock } = products;
    const contributions = attitudes.contributions.filter((contribution) => contribution.center === center);
    const biases = [...constellation.groups].flatMap(([group, satellites]) =>
      contributions
        .filter(({ satellite }) => satellites.includes(satellite))
        .map((contribution) => ({
          group,
          satellite: contribution.satellite,
          svn: constellation.vehicles.get(contribution.satellite),
          bands: bandsOf(contribution.codes),
          widelaneCycles: contribution.phase?.widelaneCycles ?? NaN,
          dcbSeconds: dcbOf(contribution),
        })),
    );
    const withPhases = sortedUnique(
      biases.filter(({ widelaneCycles }) => !Number.isNaN(widelaneCycles)).map(({ group }) => group),
    );
    const habits = {
      frame: orbit?.frame,
      // A model gets a new release whenever a receiver antenna is added, which is no change for the satellites.
      'antenna model': clock?.antennaModel?.split('_')[0],
      'antenna offsets in the biases': products.biases?.length
        ? antennas.appliers.has(center)
          ? 'applied'
          : 'not applied'
        : undefined,
      'clock sampling': clock && `${samplingSeconds(clock.epochs)} s`,
      'phase biases': withPhases.join(', ') || 'none',
    };
    return {
      center,
      habits,
      biases,
      edges: edgesOf({ ...products, osbs: products.osbs.bySatellite }, day, constellation),
    };
  });
}
