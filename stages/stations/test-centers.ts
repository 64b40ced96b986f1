import type { Satellite } from '../../src/gnss/satellites.js';
import { groupBy } from '../../src/math/collections.js';
import { circularMedian } from '../../src/math/statistics.js';
import { figure } from '../../src/results/figure.js';
import type { StationTest } from '../../src/results/summary.js';
import type { StationOutcome } from '../data/stations.js';

/** One station may have a fault of its own, and one type of receiver a bias of its own. */
const NEEDED = { stations: 3, receivers: 2 };
/** The shares of fixed arcs from which the stations bear a center out, and up to which they speak against it. Chance gives a fifth. */
const SHARES = { confirmed: 0.75, refuted: 0.25, groupRefuted: 0.5 };

/** What the stations say of each center's phase biases for these satellites. */
export function testCenters(
  centers: readonly string[],
  outcomes: readonly (readonly StationOutcome[])[],
  tied: readonly Satellite[],
): StationTest[] {
  return centers.flatMap((center, i) => {
    const arcs = outcomes[i].flatMap(({ station, receiver, solution }) =>
      (solution?.arcs ?? []).filter((arc) => arc.hasBiases).map((arc) => ({ ...arc, station, receiver })),
    );
    const weigh = (own: typeof arcs): Pick<StationTest, 'stations' | 'receivers' | 'arcs'> & { share: number } => {
      const [stations, receivers] = [
        new Set(own.map((arc) => arc.station)).size,
        new Set(own.map((arc) => arc.receiver)).size,
      ];
      const isEnough = stations >= NEEDED.stations && receivers >= NEEDED.receivers;
      return {
        stations,
        receivers,
        arcs: own.length,
        share: isEnough ? own.filter(({ fixedLanes }) => fixedLanes === 2).length / own.length : NaN,
      };
    };
    return [...groupBy(arcs, ({ group }) => group).values()].flatMap((ofGroup) => {
      // Where a center's whole group does not fix, the satellites that seem to are there by chance.
      const isLost = weigh(ofGroup).share <= SHARES.groupRefuted;
      return tied.flatMap((satellite): StationTest[] => {
        const own = ofGroup.filter((arc) => arc.satellite === satellite);
        const { share, ...counts } = weigh(own);
        const verdict =
          isLost || share <= SHARES.refuted ? 'refuted' : share >= SHARES.confirmed ? 'confirmed' : 'undecided';
        const typical = (key: 'widelaneCycles' | 'narrowlaneCycles'): number | undefined =>
          figure(circularMedian(own.flatMap((arc) => arc[key] ?? [])), 1, 3);
        const fixedArcs = own.filter(({ fixedLanes }) => fixedLanes === 2).length;
        return own.length > 0
          ? [
              {
                center,
                satellite,
                verdict,
                ...counts,
                fixedArcs,
                widelaneCycles: typical('widelaneCycles'),
                narrowlaneCycles: typical('narrowlaneCycles'),
              },
            ]
          : [];
      });
    });
  });
}
