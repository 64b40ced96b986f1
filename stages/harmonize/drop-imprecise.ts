import { DAY_SECONDS, formatEpoch, type Day } from '../../src/gnss/time.js';
import type { CenterProducts } from '../../src/products/center.js';
import { observedClock, observedOrbit } from '../../src/products/predictions.js';
import { flagsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/results/findings.js';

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
      .flatMap((product) => (product?.predicted ? flagsFrom(day, product, [...product.predicted.values()].flat()) : []))
      .reduce((a, b) => Math.min(a, b), DAY_SECONDS);
    if (from < DAY_SECONDS)
      report({
        reason: 'not-precise',
        center: name,
        message: `its predicted records, from ${formatEpoch({ day, seconds: from })} on, are left out`,
      });
    return { ...center, orbit: orbit && observedOrbit(orbit), clock: precise && observedClock(precise) };
  });
}
