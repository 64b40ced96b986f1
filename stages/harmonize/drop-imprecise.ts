import type { Satellite } from '../../src/gnss/satellites.js';
import { DAY_SECONDS, formatTimeOfDay, type Day } from '../../src/gnss/time.js';
import { mapValues } from '../../src/math/collections.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { Timeline } from '../../src/products/clock.js';
import { positionsFrom, type OrbitProduct } from '../../src/products/orbit.js';
import { flagsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/report/findings.js';

/** Takes out what an SP3 file itself says is not estimated: predictions, and broadcast clocks. */
export function dropImprecise(centers: readonly CenterProducts[], day: Day, report: Report): CenterProducts[] {
  return centers.map((center) => {
    const { name, orbit, clock } = center;
    if (clock?.broadcast) {
      const message =
        "the clocks in its SP3 file are broadcast ones (CLK:BRD), and are left out; name the center's clock file";
      report({ reason: 'not-precise', center: name, message });
    }
    const precise = clock?.broadcast ? undefined : clock;
    // Some final orbits have a predicted 24:00, which costs nothing.
    const from = [orbit, precise]
      .flatMap((own) => (own?.predicted ? flagsFrom(day, own, [...own.predicted.values()].flat()) : []))
      .reduce((a, b) => Math.min(a, b), DAY_SECONDS);
    if (from < DAY_SECONDS)
      report({
        reason: 'not-precise',
        center: name,
        message: `its predicted records, from ${formatTimeOfDay(from)} on, are left out`,
      });
    return {
      ...center,
      orbit: orbit?.predicted
        ? {
            ...orbit,
            positions: mapValues(orbit.positions, (xyz, satellite) =>
              positionsFrom((axis) => observed(orbit, satellite, xyz[axis])),
            ),
          }
        : orbit,
      clock: precise?.predicted
        ? {
            ...precise,
            clockSeconds: mapValues(precise.clockSeconds, (values, satellite) => observed(precise, satellite, values)),
          }
        : precise,
    };
  });
}

function observed(
  { epochs, predicted }: Timeline & Pick<OrbitProduct, 'predicted'>,
  satellite: Satellite,
  values: Float64Array,
): Float64Array {
  const flagged = new Set(predicted?.get(satellite));
  return values.map((value, t) => (flagged.has(epochs[t]) ? NaN : value));
}
