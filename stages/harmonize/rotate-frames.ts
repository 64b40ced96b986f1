import { applyHelmert, HELMERT_RADIUS_METERS, MICROARCSECONDS_PER_METER } from '../../src/geometry/helmert.js';
import { mapValues } from '../../src/math/collections.js';
import { cross, plus, scaled, type Vector } from '../../src/math/vector.js';
import type { CenterProducts } from '../../src/products/center.js';
import { poleAfter } from '../../src/products/rotation.js';
import { recordsOn } from '../../src/products/timeline.js';
import type { Report } from '../../src/results/findings.js';
import type { Inputs } from '../data/setup.js';

/**
 * Turns each center's orbit, pole and stations as its station solution was turned into the IGS's frame.
 * Their mean is then in that frame too, and the Helmert transformations to it take out only what the centers differ by.
 */
export function rotateFrames({ day, centers, frames }: Inputs, report: Report): CenterProducts[] {
  const listed = frames && recordsOn(day, frames);
  return centers.map((center) => {
    const { name, orbit } = center;
    const agency = name.slice(0, 3).toUpperCase();
    const angles =
      center.rotationMicroarcseconds ?? listed?.find((interval) => interval.center === agency)?.microarcseconds;
    if (listed && orbit && !angles && center.role !== 'comparison')
      report({
        reason: 'frame-missing',
        center: name,
        message: `its orbit is not rotated, since frameFile has no ${agency} on this day. Begin its name with the IGS's three letters, or give it rotationMicroarcseconds`,
      });
    return angles ? rotated(center, angles) : center;
  });
}

function rotated(center: CenterProducts, microarcseconds: Vector): CenterProducts {
  const { orbit, erp, clock } = center;
  const meters = scaled(microarcseconds, 1 / MICROARCSECONDS_PER_METER);
  const radians = scaled(meters, 1 / HELMERT_RADIUS_METERS);
  const stations = clock?.stations && {
    ...clock.stations,
    sites: mapValues(clock.stations.sites, (site) => ({
      ...site,
      meters: plus(site.meters, cross(radians, site.meters)),
    })),
  };
  return {
    ...center,
    orbit: orbit && {
      ...orbit,
      positions: mapValues(orbit.positions, (xyz) => applyHelmert([0, 0, 0, ...meters, 0], xyz)),
    },
    erp: erp && {
      ...erp,
      records: erp.records.map((rotation) => ({ ...rotation, ...poleAfter(rotation, microarcseconds) })),
    },
    clock: clock && { ...clock, stations },
  };
}
