import { groupBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import { figure, helmertFigures } from '../../src/results/figure.js';
import type { CombinationSummary } from '../../src/results/summary.js';
import type { Constellation } from '../data/harmonized.js';
import type { PredictedDay } from '../data/solution.js';

/** Each center's part in the predicted half. */
export function summarizePredictions(
  { orbits, clocks }: PredictedDay,
  { groups }: Constellation,
): CombinationSummary['predicted'] {
  return {
    helmerts: Array.from(orbits.helmerts, ([center, helmert]) => ({ center, ...helmertFigures(helmert) })),
    centers: [...groups].flatMap(([group, satellites]) => {
      const fits = orbits.fits.filter(({ satellite }) => satellites.includes(satellite));
      return Array.from(
        groupBy(fits, ({ center }) => center),
        ([center, fits]) => {
          const clock = clocks.fits.find((fit) => fit.group === group && fit.center === center);
          return {
            group,
            center,
            orbitWeight: figure(orbits.weights.get(group)?.get(center)?.share, 1, 4),
            orbitRmsMm: figure(median(fits.map(({ rmsMeters }) => rmsMeters)), 1e3, 1),
            clockWeight: figure(clock?.share, 1, 4),
            clockScatterPs: figure(clock?.scatterSeconds, 1e12, 0),
          };
        },
      );
    }),
  };
}
