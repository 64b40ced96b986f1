import type { WeightLimit } from '../../estimation/adjustment/variance-components.js';
import type { Satellite } from '../../gnss/satellites.js';
import { mapValues } from '../../math/collections.js';
import { cross, norm, plus, unit, type Vector, vectorFrom } from '../../math/vector.js';
import type { SatelliteState } from '../../products/stream.js';
import { closeMajority, easing, RunningWeights, weightedMean } from './running-weights.js';

/** An orbit that is off to the side changes the range by this part of it, over the Earth's disk. */
const TRANSVERSE_FACTOR = 0.125;
/** Without a majority, a mean of orbits this far apart is of no use. */
const MAX_SPREAD_METERS = 10;

export interface CenterState extends SatelliteState {
  center: string;
}

export interface CombinedOrbit {
  positions: SatelliteState['positions'];
  /** The centers that are near enough for their integers to hold on this orbit; none unless most are. */
  near: Set<string>;
}

const distance = (a: Vector, b: Vector): number => norm(plus(a, b, -1));

/** The weighted mean of the centers' positions, without a step when one of them comes or goes. */
export class OrbitMean {
  private readonly weights: RunningWeights;
  /** By satellite, how far each center was from the combination at the last epoch. */
  private offsets = new Map<Satellite, Map<string, Vector>>();

  /** `gateMeters` is the range error up to which ambiguities still fix. */
  constructor(
    private readonly gateMeters: number,
    limit: WeightLimit,
  ) {
    this.weights = new RunningWeights({ minSigma: 0.001, limit });
  }

  step(given: ReadonlyMap<Satellite, readonly CenterState[]>, sinceSeconds: number): Map<Satellite, CombinedOrbit> {
    const [before, orbits] = [this.offsets, new Map<Satellite, CombinedOrbit>()];
    const transverseMeters = this.gateMeters / TRANSVERSE_FACTOR;
    const meanOf = (items: readonly CenterState[], vectorOf: (state: CenterState) => Vector): Vector =>
      vectorFrom((axis) => weightedMean(items, this.weights, (state) => vectorOf(state)[axis]));
    this.offsets = new Map();

    for (const [satellite, all] of given) {
      const members =
        closeMajority(all, (a, b) => distance(a.positions[0], b.positions[0]) <= 2 * transverseMeters) ?? all;
      const target = meanOf(members, ({ positions }) => positions[0]);
      if (members.some(({ positions }) => distance(positions[0], target) > MAX_SPREAD_METERS / 2)) continue;
      const offsets = before.get(satellite);
      const staying = members.filter(({ center }) => offsets?.has(center));
      const carried =
        staying.length > 0
          ? meanOf(staying, ({ center, positions }) => plus(positions[0], offsets?.get(center) ?? [0, 0, 0], -1))
          : target;
      const position = plus(carried, plus(target, carried, -1), easing(sinceSeconds));
      const velocity = meanOf(members, ({ positions }) => plus(positions[1], positions[0], -1));
      this.offsets.set(
        satellite,
        new Map(members.map(({ center, positions }) => [center, plus(positions[0], position, -1)])),
      );

      const near = all.filter(
        ({ positions }) => norm(cross(plus(positions[0], position, -1), unit(position))) <= transverseMeters,
      );
      orbits.set(satellite, {
        positions: [position, plus(position, velocity)],
        near: new Set(2 * near.length > all.length ? near.map(({ center }) => center) : []),
      });
    }
    return orbits;
  }

  reweigh(): void {
    this.weights.update(
      [...this.offsets.values()].flatMap((byCenter) =>
        [0, 1, 2].map((axis) => mapValues(byCenter, (offset) => offset[axis])),
      ),
    );
  }
}
