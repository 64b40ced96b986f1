import { groupBy } from '../../src/math/collections.js';
import type { PairedComparison } from '../../src/results/validation.js';
import { poolPaired } from '../../src/stations/static/pooling.js';
import type { StationOutcome } from '../data/stations.js';

/** From the stations' arcs to a center's comparison with the combination, in parts that `poolPaired` adds up. */
const pairedParts = (product: string, outcomes: readonly StationOutcome[]): Parameters<typeof poolPaired>[0] =>
  outcomes.flatMap(({ station, paired = [] }) =>
    Array.from(
      groupBy(paired, ({ group }) => group),
      ([group, arcs]) => ({
        product,
        group,
        byStation: arcs.map((arc) => ({ ...arc, station })),
        bySatellite: arcs,
      }),
    ),
  );

/** `outcomes` are by product, in the order of their names. */
export const scorePaired = (
  names: readonly string[],
  outcomes: readonly (readonly StationOutcome[])[],
): PairedComparison[] => poolPaired(names.flatMap((name, i) => pairedParts(name, outcomes[i])));
