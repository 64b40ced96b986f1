import { rms } from '../estimation/statistics.js';
import type { Positions } from '../products/orbit.js';
import type { SteeringAt } from './attitude.js';
import { dot, vectorFrom } from './vector.js';

/** The RMS of one orbit less another, in meters: radial, along the track and across it. */
export function orbitRms(first: Positions, second: Positions, epochs: Float64Array, steeringAt: SteeringAt): number[] {
  const axes = Array.from(epochs, (seconds) => steeringAt(seconds)?.orbital);
  return [2, 0, 1].map((which) =>
    rms(
      epochs.map((_, t) => {
        const axis = axes[t]?.[which];
        return axis
          ? dot(
              axis,
              vectorFrom((i) => first[i][t] - second[i][t]),
            )
          : NaN;
      }),
    ),
  );
}
