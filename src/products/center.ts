import type { Group, Satellite } from '../gnss/satellites.js';
import type { SignalPair } from '../gnss/signals.js';
import type { Vector } from '../math/vector.js';
import type { AntennaModel } from './antenna.js';
import type { AttitudeProduct } from './attitude.js';
import type { BiasProduct, LaneProduct, StationArcs, UnfixableList } from './bias.js';
import type { ClockProduct } from './clock.js';
import type { OrbitProduct } from './orbit.js';
import type { RotationProduct } from './rotation.js';

export const ROLES = ['integer', 'float', 'orbit-only', 'comparison'] as const;

/** The most that a center may contribute. Its files may allow less. */
export type Role = (typeof ROLES)[number];

/** The antenna offsets are in a center's DCBs −1, 0 or 1 times. */
export const DCB_CONVENTIONS = ['reversed', 'none', 'applied'] as const;

/** What a campaign says of a center, besides its files. */
export interface CenterTraits {
  /** By default `integer`. */
  role?: Role;
  /** Satellites, system letters or groups that this center does not contribute. */
  exclude?: readonly string[];
  /** By system letter, the codes that the clocks and lane biases refer to, if the files do not say. */
  referenceCodes?: Readonly<Record<string, SignalPair>>;
  /** Overrides what its bias files say. */
  antennaOffsetsInBiases?: boolean;
  /** If its DCBs do not go with its other biases. */
  antennaOffsetsInDcbs?: (typeof DCB_CONVENTIONS)[number];
  /** The groups for which its bias files' word holds all the same. */
  antennaOffsetsExcept?: readonly Group[];
  /** By block or by SVN, the ionosphere-free z-offsets that its Galileo clocks were made with. */
  zOffsetsMeters?: Readonly<Partial<Record<string, number>>>;
  /** With `manufacturer`, its wind-up has the x axis of GPS Block IIR away from the Sun. */
  blockIirAxes?: 'auto' | 'igs' | 'manufacturer';
  /** Its usual clock error, which weighs it where there are only two centers. */
  clockSigmaPs?: number;
  /** About x, y and z: what carries its orbit and pole into the frame that the product shall have. */
  rotationMicroarcseconds?: Vector;
  /** Its phase biases come from the campaign's stations. */
  estimateBiases?: boolean;
}

export const traitsOf = (center: CenterTraits): CenterTraits => ({
  role: center.role,
  exclude: center.exclude,
  referenceCodes: center.referenceCodes,
  antennaOffsetsInBiases: center.antennaOffsetsInBiases,
  antennaOffsetsInDcbs: center.antennaOffsetsInDcbs,
  antennaOffsetsExcept: center.antennaOffsetsExcept,
  zOffsetsMeters: center.zOffsetsMeters,
  blockIirAxes: center.blockIirAxes,
  clockSigmaPs: center.clockSigmaPs,
  rotationMicroarcseconds: center.rotationMicroarcseconds,
  estimateBiases: center.estimateBiases,
});

/** One center's products, as read. */
export interface CenterProducts extends CenterTraits {
  name: string;
  /** A center without an orbit contributes biases alone. */
  orbit?: OrbitProduct;
  clock?: ClockProduct;
  /** With decoupled clocks, `clock` is the phase clock. */
  codeClock?: ClockProduct;
  stationArcs?: readonly StationArcs[];
  unfixable?: readonly UnfixableList[];
  biases?: readonly BiasProduct[];
  lanes?: readonly LaneProduct[];
  attitude?: AttitudeProduct;
  erp?: RotationProduct;
  /** Its antenna model, if that is not the product's. A later one wins. */
  antennas?: readonly AntennaModel[];
}

export interface CenterSatellite {
  readonly center: string;
  readonly satellite: Satellite;
}

type OffsetTraits = Pick<
  CenterProducts,
  'antennaOffsetsInBiases' | 'antennaOffsetsInDcbs' | 'antennaOffsetsExcept' | 'biases'
>;

const isExcepted = ({ antennaOffsetsExcept = [] }: OffsetTraits, group?: Group): boolean =>
  antennaOffsetsExcept.some((excepted) => excepted === group);

/** Whether antenna offsets are applied in a center's biases. */
export const appliesOffsets = (center: OffsetTraits, group?: Group): boolean =>
  (isExcepted(center, group) ? undefined : center.antennaOffsetsInBiases) ??
  center.biases?.some(({ antennaOffsets }) => antennaOffsets) ??
  false;

/** How many times they are applied in its DCBs. */
export const offsetsInDcbs = (center: OffsetTraits, group?: Group): number =>
  center.antennaOffsetsInDcbs && !isExcepted(center, group)
    ? DCB_CONVENTIONS.indexOf(center.antennaOffsetsInDcbs) - 1
    : Number(appliesOffsets(center, group));
