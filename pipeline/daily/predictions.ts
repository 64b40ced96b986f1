import type { CombinedProducts } from '../../src/products/combined.js';
import type { Report } from '../../src/results/findings.js';
import { combineEarthRotation } from '../../stages/combine/earth-rotation.js';
import { combinePredictedClocks } from '../../stages/combine/predicted-clocks.js';
import type { Harmonized } from '../../stages/data/harmonized.js';
import type { Setup } from '../../stages/data/setup.js';
import type { PredictedDay } from '../../stages/data/solution.js';
import { combineOrbits } from '../../stages/harmonize/combine-orbits.js';

/** Predictions have errors of their own, and so get their own transformations and weights. */
export function predict(
  setup: Setup,
  { constellation }: Harmonized,
  observed: CombinedProducts,
  report: Report,
): PredictedDay {
  const reportOwn: Report = (finding) => {
    report({ ...finding, message: `predictions: ${finding.message}` });
  };
  const orbits = combineOrbits(constellation, setup, reportOwn);
  const clocks = combinePredictedClocks(observed.clock, constellation, setup);
  return { orbits, clocks, rotation: combineEarthRotation(orbits, setup, reportOwn) };
}
