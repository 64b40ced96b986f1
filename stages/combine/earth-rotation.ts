import { MICROARCSECONDS_PER_METER } from '../../src/geometry/helmert.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { sumBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import {
  advanced,
  poleAfter,
  ROTATION_QUANTITIES,
  rotationFrom,
  rotationOn,
  type Rotation,
} from '../../src/products/rotation.js';
import type { Report } from '../../src/results/findings.js';
import type { CombinedOrbits } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { CombinedRotation } from '../data/solution.js';

/** A center this far from the median has no weight. Centers usually agree ten times better. */
const LIMITS_FROM_MEDIAN: Rotation = { x: 500, y: 500, xRate: 1500, yRate: 1500, ut1: 1000, lod: 200 };
const NAMES = { x: "pole's x", y: "pole's y", xRate: 'x rate', yRate: 'y rate', ut1: 'UT1', lod: 'LOD' };

interface Member {
  center: string;
  rotation: Rotation;
  weight: number;
}

/** The mean of the centers' Earth rotation, with the weights of their orbits and in the frame of the combined one. */
export function combineEarthRotation(orbits: CombinedOrbits, setup: Setup, report: Report): CombinedRotation {
  const members = membersOf(orbits, setup);
  const voters = members.filter(({ weight }) => weight > 0);
  if (voters.length === 0) return { differences: new Map() };
  const means = new Map(ROTATION_QUANTITIES.map((quantity) => [quantity, meanOf(voters, quantity, report)]));
  const [noon, sigmas] = (['value', 'sigma'] as const).map((key) =>
    rotationFrom((quantity) => means.get(quantity)?.[key] ?? NaN),
  );
  const differences = new Map(
    members.map(({ center, rotation }) => [center, rotationFrom((quantity) => rotation[quantity] - noon[quantity])]),
  );
  const unknown = ROTATION_QUANTITIES.filter((quantity) => Number.isNaN(noon[quantity])).map(
    (quantity) => NAMES[quantity],
  );
  if (unknown.length > 0) {
    report({
      reason: 'rotation-disputed',
      message: `no Earth rotation file is written, for want of an agreed ${unknown.join(' and ')}`,
    });
    return { differences };
  }
  const records = [0, 0.5, 1].map((at) => ({ ...advanced(noon, at - 0.5), seconds: at * DAY_SECONDS }));
  return { erp: { day: setup.day, records, sigmas }, differences };
}

function membersOf({ helmerts, weights }: CombinedOrbits, { day, centers }: Setup): Member[] {
  const members = centers.flatMap(({ name: center, role, erp }) => {
    const [rotation, helmert] = [erp && rotationOn(day, erp), helmerts.get(center)];
    if (!rotation || !helmert) return [];
    const angles = helmert.slice(3, 6).map((meters) => meters * MICROARCSECONDS_PER_METER);
    const weight = sumBy(weights.values(), (group) => group.get(center)?.share ?? 0);
    return { center, rotation: { ...rotation, ...poleAfter(rotation, angles) }, weight, role };
  });
  // Beside an orbit that is taken as it is, no center may have an orbit weight.
  return members.some(({ weight }) => weight > 0)
    ? members
    : members.map((member) => ({ ...member, weight: Number(member.role !== 'comparison') }));
}

/** Two centers that differ are both far from their median, so neither is believed. */
function meanOf(voters: readonly Member[], quantity: keyof Rotation, report: Report): { value: number; sigma: number } {
  const valueOf = ({ rotation }: Member): number => rotation[quantity];
  const known = voters.filter((member) => !Number.isNaN(valueOf(member)));
  const middle = median(known.map(valueOf));
  const kept = known.filter((member) => Math.abs(valueOf(member) - middle) <= LIMITS_FROM_MEDIAN[quantity]);
  for (const { center } of known.filter((member) => !kept.includes(member)))
    report({
      reason: 'rotation-disputed',
      center,
      message: `its ${NAMES[quantity]} is too far from the others', and has no weight`,
    });
  const average = (term: (member: Member) => number): number =>
    sumBy(kept, (member) => member.weight * term(member)) / sumBy(kept, ({ weight }) => weight);
  const value = average(valueOf);
  return {
    value,
    sigma: kept.length > 1 ? Math.sqrt(average((member) => (valueOf(member) - value) ** 2) / (kept.length - 1)) : NaN,
  };
}
