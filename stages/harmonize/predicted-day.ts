import { withPredictionsFlagged } from '../../src/products/predictions.js';
import { flagsFrom } from '../../src/products/timeline.js';
import type { MethodOptions } from '../data/options.js';
import type { Inputs, Setup } from '../data/setup.js';

/** Of an ultra-rapid product, the centers with their predictions flagged. */
export const flagPredictions = (inputs: Inputs, { ultraRapid }: MethodOptions): Inputs =>
  ultraRapid ? { ...inputs, centers: inputs.centers.map(withPredictionsFlagged) } : inputs;

/**
 * The days of an ultra-rapid product whose predictions are combined: the second half, and before it the first if a
 * center predicts there already. They have the centers' records as they are, and nothing that a bias could come from.
 */
export function predictedDays({ centers }: Inputs, setup: Setup): Setup[] {
  const { day } = setup;
  const startsEarly = centers.some(
    ({ orbit }) => orbit?.predicted && flagsFrom(day, orbit, [...orbit.predicted.values()].flat()).length > 0,
  );
  const bare = centers
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, role, exclude, orbit, clock, erp }) => ({
      name,
      role,
      exclude,
      orbit,
      erp,
      clock: clock?.broadcast ? undefined : clock,
    }));
  return (startsEarly ? [day, day + 1] : [day + 1]).map((predicted) => ({
    ...setup,
    day: predicted,
    centers: bare,
    timeline: { ...setup.timeline, day: predicted },
  }));
}
