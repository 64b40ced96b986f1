import { PhasecombError } from '../src/errors.js';
import type { Report } from '../src/findings.js';
import type { Satellite } from '../src/gnss/satellites.js';
import { formatDay, type Day } from '../src/gnss/time.js';
import { blockIirAmong, type AntennaModel } from '../src/products/antenna.js';
import type { AttitudeProduct } from '../src/products/attitude.js';
import type { SatelliteMetadata } from '../src/products/bias.js';
import type { CenterOsbs, CenterProducts, CenterSatellite, Contribution } from '../src/products/center.js';
import type { ClockProduct, Timeline } from '../src/products/clock.js';
import type { AntennaConvention, Attitudes, CombinedOrbits } from '../src/products/combined.js';
import type { Constellation } from '../src/products/constellation.js';
import type { OrbitProduct } from '../src/products/orbit.js';
import { reconcileAntennas } from '../stages/antennas.js';
import { reconcileAttitude } from '../stages/attitude.js';
import { combineOrbits } from '../stages/orbits.js';
import { reconcile } from '../stages/reconcile.js';
import { select } from '../stages/select.js';
import { toOsb } from '../stages/to-osb.js';
import type { Options } from './schema.js';

export interface Inputs {
  day: Day;
  centers: readonly CenterProducts[];
  /** An outside orbit, in place of a combined one. */
  referenceOrbit?: OrbitProduct;
  /** An outside attitude, to which the clocks are brought. */
  referenceAttitude?: AttitudeProduct;
  /** An outside clock product, whose time scale the product takes by offset and drift. */
  referenceClock?: ClockProduct;
  /** The product's antenna model. A later one wins. */
  antennas?: readonly AntennaModel[];
  metadata?: SatelliteMetadata;
  /** Centers' satellites that lose their vote where there is no majority. */
  doubted?: readonly CenterSatellite[];
}

export interface Prepared {
  constellation: Constellation;
  orbits: CombinedOrbits;
  withOsbs: (CenterProducts & { osbs: CenterOsbs })[];
  convention: AntennaConvention;
  contributions: Contribution[];
  blockIir: Set<Satellite>;
  attitudes: Attitudes;
}

const COARSEST_ORBIT_GRID_SECONDS = 300;

/** Brings the centers to one orbit, bias form, antenna model and attitude, to be combined or compared. */
export function prepare(inputs: Inputs, options: Options, timeline: Timeline, report: Report): Prepared {
  const { day, centers, metadata, antennas: models = [] } = inputs;
  const constellation = select(centers, { day, exclude: options.exclude, metadata }, report);
  const orbits = combineOrbits(
    centers,
    constellation,
    {
      day,
      intervalSeconds: Math.min(options.orbitIntervalSeconds, COARSEST_ORBIT_GRID_SECONDS),
      maxShare: options.maxWeight,
      reference: inputs.referenceOrbit ?? options.orbitCenter ?? options.clockCenter,
    },
    report,
  );
  if (orbits.orbit.positions.size === 0)
    throw new PhasecombError('too-few-centers', `no satellite is left for ${formatDay(day)}`, {
      hint: 'Check the exclusions.',
    });

  const { vehicles } = constellation;
  const { centers: withOsbs, convention } = reconcileAntennas(
    centers.map((center) => ({ ...center, osbs: toOsb(center, { day, vehicles }, report) })),
    constellation,
    { day, models, offsetsInBiases: options.antennaOffsetsInBiases },
    report,
  );
  const contributions = reconcile(withOsbs, constellation, orbits, timeline, report);
  const blockIir = blockIirAmong(constellation, models, day);
  const attitudes = reconcileAttitude(
    contributions,
    centers,
    orbits.orbit,
    timeline,
    { reference: inputs.referenceAttitude ?? options.attitudeCenter, blockIir },
    report,
  );
  return { constellation, orbits, withOsbs, convention, contributions, blockIir, attitudes };
}
