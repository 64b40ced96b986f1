import type { AntennaModel } from '../products/antenna.js';
import type { AttitudeProduct } from '../products/attitude.js';
import type { BiasProduct, LaneProduct, SatelliteMetadata, StationArcs, UnfixableList } from '../products/bias.js';
import type { CenterProducts } from '../products/center.js';
import type { ClockProduct } from '../products/clock.js';
import type { FrameRotations } from '../products/frame.js';
import type { Coordinates, StationSolutions } from '../products/coordinates.js';
import type { Observations, OceanLoading } from '../products/observations.js';
import type { OrbitProduct } from '../products/orbit.js';
import type { RotationProduct } from '../products/rotation.js';

/** What a reader found. A file may hold several products: SP3 has clocks, and a clock header may have biases. */
export interface Contents {
  version?: string;
  orbit?: OrbitProduct;
  clock?: ClockProduct;
  biases?: BiasProduct;
  lanes?: LaneProduct;
  stationArcs?: StationArcs;
  unfixable?: UnfixableList;
  attitude?: AttitudeProduct;
  erp?: RotationProduct;
  frames?: FrameRotations;
  antennas?: AntennaModel;
  observations?: Observations;
  /** Each station's last solution, at that solution's own epoch. */
  coordinates?: Coordinates;
  solutions?: StationSolutions;
  oceanLoading?: Map<string, OceanLoading>;
  metadata?: SatelliteMetadata;
}

/** `IGS20_2375.ATX`, `igs20_2375` and `igs20_sat_2375.atx2` are one model. A placeholder such as `NONE` or `N/A` is none. */
export const antennaModelOf = (text = ''): string | undefined =>
  /^([a-z]+\d[\w-]*)(\.atx2?)?$/.exec(text.toLowerCase())?.[1].replace(/_(sat|rcv)(?=_|$)/, '');

export const biasPartsOf = (
  files: readonly Contents[],
): Pick<CenterProducts, 'biases' | 'lanes' | 'stationArcs' | 'unfixable'> => ({
  biases: files.flatMap((file) => file.biases ?? []),
  lanes: files.flatMap((file) => file.lanes ?? []),
  stationArcs: files.flatMap((file) => file.stationArcs ?? []),
  unfixable: files.flatMap((file) => file.unfixable ?? []),
});

export interface ReadOptions {
  /** `false` passes over a clock file's AR records, which saves most of the time where there are many. */
  stationClocks?: boolean;
  /** `false` keeps no sigmas of satellite clocks, which no combination uses. */
  clockSigmas?: boolean;
}
